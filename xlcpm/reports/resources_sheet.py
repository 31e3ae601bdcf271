"""`CPM Resources`: the answer, each resource's load before and after levelling, and who waits for whom."""

from __future__ import annotations

from collections.abc import Sequence

from xlcpm.analysis.levelling.level import Levelling
from xlcpm.analysis.levelling.usage import Crew, load, peak
from xlcpm.common import fitting, wording
from xlcpm.common.exact import exact, plain
from xlcpm.common.sheets import Row, Sheet
from xlcpm.reports import load_charts, style, summary
from xlcpm.reports.level import before_and_after, verdict, wait_in_words
from xlcpm.reports.sections import MOST_ROWS, Caption, Sections

NAME = "CPM Resources"

_WIDTHS = (26, 12, 14, 14, 14, 16)
_MOST_CHARTS = 12


def sheet(levelling: Levelling) -> Sheet:
    page = Sections(NAME, summary.title(levelling.schedule, "Resources"), _WIDTHS)
    page.sentence(f"{summary.lines(levelling.schedule)[0]}.", style.TEXT._replace(bold=True))
    first, *others = verdict(levelling)
    page.sentence(first, style.TEXT if levelling.proven else style.WARNING)
    for sentence in others:
        page.sentence(sentence, style.NOTE)
    if not (pairs := before_and_after(levelling)):
        return page.finished()

    page.heading("Peaks")
    _add_peaks(page, levelling, pairs)
    page.heading("Load before and after levelling")
    charted = _most_overloaded(levelling, pairs)
    shown = load_charts.periods(levelling, [after for _, after in pairs])
    which = f" These are the {len(charted)} resources that were overloaded most." * (
        len(charted) < len(pairs)
    )
    page.sentence(load_charts.explanation(levelling, shown) + which, style.NOTE)
    anchors = [page.room_for_chart(load_charts.HEIGHT) for _ in charted]
    page.heading("Waits")
    _add_waits(page, levelling)

    result = page.finished()
    result.rows += [Row(), Row(), Row(["The points of the charts"], [style.NOTE])]
    for anchor, pair in zip(anchors, charted, strict=True):
        load_charts.add_chart(result, anchor, levelling, shown, pair)
    return result


def _add_peaks(page: Sections, levelling: Levelling, pairs: Sequence[tuple[Crew, Crew]]) -> None:
    old, new = levelling.unlevelled.times, levelling.schedule.times
    figures = [
        [exact(after.resource.capacity), peak(load(old, before)), peak(load(new, after))]
        for before, after in pairs
    ]
    code = fitting.number_format(number for row in figures for number in row)
    captions = [
        Caption("Resource"),
        *(Caption(text, code) for text in ("Capacity", "Peak before", "Peak after")),
    ]
    rows = [
        [crew.resource.name, *map(plain, row), len(crew.amounts), crew.resource.calendar]
        for (_, crew), row in zip(pairs, figures, strict=True)
    ]
    calendar = [Caption("Calendar")] * any(crew.resource.calendar for _, crew in pairs)
    page.table([*captions, Caption("Activities", "0"), *calendar], rows)


def _most_overloaded(levelling: Levelling, pairs: Sequence[tuple[Crew, Crew]]) -> Sequence[tuple[Crew, Crew]]:
    def excess(pair: tuple[Crew, Crew]) -> float:
        capacity, steps = exact(pair[1].resource.capacity), load(levelling.unlevelled.times, pair[0])
        return sum(
            float(max(0, each.amount - capacity) / capacity) * (each.until - each.since) for each in steps
        )

    return sorted(pairs, key=excess, reverse=True)[:_MOST_CHARTS]


def _add_waits(page: Sections, levelling: Levelling) -> None:
    for wait in levelling.waits[:MOST_ROWS]:
        page.sentence(wait_in_words(levelling, wait))
    if (rest := len(levelling.waits) - MOST_ROWS) > 0:
        page.sentence(f"And {wording.count(rest, 'more wait')}: --json lists all.", style.NOTE)
    if not levelling.waits:
        page.sentence("No activity waits for a resource.", style.NOTE)
