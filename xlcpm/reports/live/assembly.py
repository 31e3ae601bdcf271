"""Puts the live sheet together: the total and the banner, the table, the bars, and the hidden workings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Literal

from xlcpm.common import fitting
from xlcpm.common.books import Book
from xlcpm.common.cells import column_letters
from xlcpm.common.sheets import Column, Content, Formula, Page, Row, Rule, Sheet, Style
from xlcpm.engine import Schedule
from xlcpm.model import Group
from xlcpm.reports import style, summary
from xlcpm.reports.live import bars
from xlcpm.reports.live.date_formulas import Dates
from xlcpm.reports.live.figures import FLOATS, TIMES, figures_of
from xlcpm.reports.live.lookup import Lookup
from xlcpm.reports.live.pass_formulas import Passes
from xlcpm.reports.live.plan import Plan, Step, subject
from xlcpm.reports.live.ranges import Ranges
from xlcpm.reports.live.refusals import main_table
from xlcpm.reports.live.watching import watch_side_tables
from xlcpm.reports.live.workings import HEADER_ROW, TOP, Lane, Workings, amount, text
from xlcpm.reports.timetable import DATES

NAME = "CPM Live"
TOTAL_NAME = "Live_Duration"

_REMEDY = ' Mend or undo that, or make this sheet anew: press Live Sheet, or run "xlcpm live".'
_DURATION_COLUMN = 3
_DATE_WIDTH = 18
_ROWS_KEPT_UNSEEN = 1000
"""When LibreOffice saves, it drops what hidden columns hold further than this below the last visible cell."""
_AXIS = style.HEADER._replace(bold=False, size=9, wrap=False, align="left", border="l")
_WEEKDAY = _AXIS._replace(size=7, align="center", border="")
_BAR = Style(size=9, align="center", vertical="center", border="tb", border_color=style.WHITE)


def sheet(schedule: Schedule, book: Book) -> Sheet:
    """The project must have passed `check`, and `book` is the one that it was read from."""
    return _Assembly(schedule, book).sheet


class _Assembly:
    def __init__(self, schedule: Schedule, book: Book) -> None:
        self.schedule, project = schedule, schedule.project
        self.plan = plan = Plan(schedule)
        dates = DATES if plan.first_day else ()
        self.headers = ["ID", "Name", "Duration", *dates, *TIMES, *FLOATS, "Critical"]
        self.source = Ranges(book, main_table(project))
        self.workings = workings = Workings(len(self.headers) + bars.COLUMNS + 1)
        self.lookup = Lookup(plan, self.source, workings, Lane(_DURATION_COLUMN))
        watch_side_tables(project, self.source, workings)
        self._demand_own_order()
        self.passes = Passes(plan, workings, self.lookup.durations)
        self.dates = Dates(self.passes, workings, plan.first_day) if plan.first_day else None
        self.complaint = workings.complaint().text
        self.valid = f'{self.complaint}=""'
        self.bars = bars.Bars(self.passes, self.dates, workings, len(self.headers) + 1)

        self.number_format = _number_format(schedule)
        self.sheet = Sheet(NAME, freeze=f"C{TOP}", tab_color=style.BLUE, book_names={TOTAL_NAME: "$B$2"})
        self.sheet.columns = self._columns()
        self._add_answer()
        self._add_header()
        self._looks: dict[tuple[Style, int], list[Style]] = {}
        for row, line in enumerate(plan.lines, TOP):
            self._add_line(row, line)
        self._add_rules()
        area = f"A1:{column_letters(workings.first_column - 1)}{len(self.sheet.rows)}"
        self.sheet.page = Page(title_rows=(HEADER_ROW - 1, HEADER_ROW), area=area)
        _add_hidden(self.sheet, workings.cells())

    def _demand_own_order(self) -> None:
        """Sorting this sheet would move the IDs, and leave each row's figures where they are."""
        ids = [subject(line).id or None for line in self.plan.lines]
        was = self.workings.lane("ID at first", ids)
        self.workings.demand(
            f"SUMPRODUCT(--EXACT($A${TOP}:$A${max(was.cells)},{was.whole}))={len(ids)}",
            text("This sheet was sorted, or an ID on it was typed over."),
        )

    def _shown(self, formula: Formula, otherwise: str = '""') -> Formula:
        """Nothing that could be taken for an answer is shown while the banner is up."""
        return Formula(f"IF({self.valid},{formula.text},{otherwise})", formula.value)

    def _columns(self) -> list[Column]:
        parts = [subject(line) for line in self.plan.lines]
        indent = 1.5 * min(style.MOST_INDENT, max(part.level for part in parts))
        number_width = max(8, len(f"{amount(self.passes.end):.0f}") + 5)
        widths = {
            "ID": fitting.column_width((part.id for part in parts), 10, 40),
            "Name": fitting.column_width((part.name for part in parts), 18, 55) + indent,
            "Duration": number_width + 2,
            "Critical": 9,
            **dict.fromkeys(DATES, _DATE_WIDTH),
        }
        hidden = TIMES if self.dates else ()
        table = [Column(widths.get(header, number_width), hidden=header in hidden) for header in self.headers]
        return [*table, *[Column(bars.WIDTH)] * bars.COLUMNS]

    def _add_answer(self) -> None:
        passes, rows, last = self.passes, self.sheet.rows, len(self.headers)
        unit = summary.unit(self.schedule) + "s"
        rows.append(style.title(summary.title(self.schedule, "Live schedule")))
        total = self._shown(passes.rounded(passes.end), "NA()")
        rows.append(style.fact("Duration", total, f'{self.number_format}" {unit}"'))
        if self.dates:
            finish = self._shown(self.dates.date_of(self.dates.last))
            rows.append(style.fact("Finish", finish, style.DATE_FORMAT))
        else:
            rows.append(Row(height=3))
        self.sheet.merged += [f"B{row}:C{row}" for row in (2, 3)]
        rows.append(Row([self._banner()], [Style(color=style.MUTED, wrap=True, vertical="center")], 48))
        self.sheet.merged.append(f"A4:{column_letters(last)}4")
        rows.append(Row(height=4))

    def _banner(self) -> Formula:
        passes = self.passes
        calm = (
            f"Type a new duration on the sheet {self.source.table.sheet}, and all here follows. "
            f"Red, with {style.CRITICAL_MARK}, is critical; the pale tail of a bar is its float."
        )
        missed = "A deadline is missed: see the negative floats. "
        least = min(amount(passes.total_float(step)) for step in self.plan.steps)
        floats = passes.rounded(Formula(f"SUMPRODUCT(MIN({passes.ls.whole}-{passes.es.whole}))", least))
        usual = Formula(f'IF({floats.text}<0,{text(missed)},"")&{text(calm)}', missed * (least < 0) + calm)
        return self._shown(usual, f'"OUT OF DATE. "&{self.complaint}&{text(_REMEDY)}')

    def _add_header(self) -> None:
        count, group = len(self.headers), self.bars.group
        heads = [
            style.HEADER._replace(align=_align(header), indent=int(header == "Critical"))
            for header in self.headers
        ]
        labels = [
            cell for label in self.bars.labels() for cell in (self._shown(label), *[None] * (group - 1))
        ]
        axis = [_AXIS._replace(number_format="d mmm yy" if self.dates else None)] * bars.COLUMNS
        if self.dates:
            self.sheet.rows.append(Row([*[None] * count, *labels], [*heads, *axis]))
            weekdays = map(self._shown, self.bars.weekdays())
            self.sheet.rows.append(Row([*self.headers, *weekdays], [*heads, *[_WEEKDAY] * bars.COLUMNS], 32))
        else:
            self.sheet.rows += [Row(height=2), Row([*self.headers, *labels], [*heads, *axis], 32)]
        row = HEADER_ROW - bool(self.dates)
        for first in range(count + 1, count + bars.COLUMNS, group):
            self.sheet.merged.append(f"{column_letters(first)}{row}:{column_letters(first + group - 1)}{row}")

    def _add_line(self, row: int, line: Step | Group) -> None:
        part = subject(line)
        cells: dict[str, Content] = {"ID": part.id, "Name": part.name}
        diamond: list[Formula] = []
        if isinstance(line, Step) or line.members:
            figures, span = figures_of(line, self.passes, self.dates)
            cells.update((header, self._shown(figure)) for header, figure in figures.items())
            self.bars.add(row, span)
        if isinstance(line, Step):
            days = self.lookup.durations[row]
            cells["Name"] = "Event" if line.is_event else self.lookup.name(line)
            cells["Duration"] = None if line.is_event else Formula(f'IFERROR({days.text},"?")', days.value)
            if not line.activity.duration:
                diamond = self.bars.diamond(row, f"AND({self.valid},IFERROR({days.text}=0,FALSE))")
        base = style.BODY if isinstance(line, Step) and not line.is_event else style.GROUP
        texts = zip((part.id, part.name), self.sheet.columns, strict=False)
        height = max(fitting.wrapped_height(words, column.width or 0) for words, column in texts) + 2
        self.sheet.rows.append(
            Row([*map(cells.get, self.headers), *diamond], self._look(base, part.level), height)
        )

    def _look(self, base: Style, level: int) -> list[Style]:
        if (base, level) not in self._looks:
            looks = [
                base._replace(
                    align=_align(header),
                    number_format=style.DATE_FORMAT if header in DATES else self.number_format,
                    wrap=header in ("ID", "Name"),
                    indent=min(level, style.MOST_INDENT) if header == "Name" else int(header == "Critical"),
                )
                for header in self.headers
            ]
            self._looks[base, level] = [*looks, *[_BAR] * bars.COLUMNS]
        return self._looks[base, level]

    def _add_rules(self) -> None:
        last_row, last = len(self.sheet.rows), column_letters(len(self.headers))
        critical, days = f'${last}{TOP}<>""', self.lookup.durations.address(TOP)
        self.sheet.rules = [
            Rule("A4", f"NOT({self.valid})", Style(bold=True, color=style.WHITE, fill=style.RED)),
            Rule(
                f"A{TOP}:{last}{last_row}",
                f"AND({critical},ISNUMBER({days}))",
                Style(color=style.RED, fill=style.PALE_RED),
            ),
            *self.bars.rules(last_row, self.valid, days, critical),
        ]


def _number_format(schedule: Schedule) -> str:
    """A format without decimals would hide those of a duration that is typed later."""
    times = (
        time for row in schedule.work for time in (row.activity.duration, row.total_float, row.free_float)
    )
    starts = (schedule.working_days(row.es) for row in schedule.work)
    return "General" if fitting.number_format([*times, *starts]) == "0" else "0.00"


def _align(header: str) -> Literal["left", "right"]:
    return "left" if header in ("ID", "Name", "Critical") else "right"


def _add_hidden(result: Sheet, cells: Mapping[tuple[int, int], Content]) -> None:
    rows: dict[int, dict[int, Content]] = defaultdict(dict)
    for (row, column), content in cells.items():
        rows[row][column] = content
    beyond = max(rows) - len(result.rows)
    result.rows += [Row()] * beyond
    if beyond >= _ROWS_KEPT_UNSEEN:
        result.rows[-1] = Row(["The hidden workings reach down to here."], [style.NOTE])
    for number, added in rows.items():
        values = result.rows[number - 1].values
        rest = map(added.get, range(len(values) + 1, max(added) + 1))
        result.rows[number - 1] = result.rows[number - 1]._replace(values=[*values, *rest])
    result.columns += [Column(14, hidden=True)] * (max(column for _, column in cells) - len(result.columns))
