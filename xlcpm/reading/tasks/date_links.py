"""The links that typed dates imply: those in their formulas, and those that a planner might want."""

from __future__ import annotations

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from graphlib import CycleError, TopologicalSorter

from xlcpm.common.cells import column_letters
from xlcpm.common.exact import Number, exact, plain
from xlcpm.model import Activity, Link, LinkType
from xlcpm.reading.tables import formatting
from xlcpm.reading.tasks.kept_dates import Ruler
from xlcpm.reading.tasks.outline import ancestors
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.tasks.typed import ENDS
from xlcpm.reading.values import start_formulas
from xlcpm.reading.values.majorities import half

_MOST_CANDIDATES = 50


class Places:
    """Where the typed dates put each activity, in working time."""

    def __init__(self, roster: Roster, ruler: Ruler, activities: Sequence[Activity]) -> None:
        self.roster, self.ruler = roster, ruler
        rows = zip(roster.activities, activities, strict=True)
        self.activities = {row: activity for row, activity in rows if ruler.typed.of(row)}
        """Those that have a date, by their row."""

    def ends(self, row: int, is_linked: bool, calendar: str | None) -> tuple[Number, Number]:
        """A milestone lies in the morning of its day, or in the evening where a link leads to it."""
        ruler, activity = self.ruler, self.activities[row]
        start, finish = ruler.typed.starts[row], ruler.typed.finishes[row]
        if start is None:
            assert finish is not None
            first = ruler.time_of(ruler.start_of(finish, activity.duration, activity.calendar), calendar)
        else:
            first = ruler.before(start, calendar)
        if not activity.duration:
            return (first + ruler.step * (is_linked and ruler.typed.are_dates),) * 2
        if finish is not None and calendar != activity.calendar:
            return first, ruler.through(finish, calendar)
        return first, first + activity.duration

    def phase_of(self, row: int) -> int:
        """The row's summary, or else the number of headings above it."""
        return self.roster.parents.get(row, -1 - bisect_right(self.roster.headings, row))

    def lag_text(self, lag: Number) -> str:
        """A lag as it is typed after an ID. Between dates it is in days, whatever the table counts in."""
        if self.ruler.typed.are_dates:
            return f" FS{plain(exact(Fraction(lag) / self.ruler.step)):+}d" if lag else ""
        return f" FS{plain(lag):+}" if lag else ""


def links_in_formulas(places: Places) -> list[Link]:
    """A Start that is another row's Finish or Start, give or take some days, with the lag that gives it."""
    roster, grid = places.roster, places.roster.grid
    followed = dict(_followed(places))
    _drop_circles(followed)
    links = []
    for row, leaders in followed.items():
        activity = places.activities[row]
        times = [places.ends(other, other in followed, activity.calendar)[end] for other, end in leaders]
        lag = exact(places.ends(row, True, activity.calendar)[0] - max(times))
        for other, end in leaders:
            kind: LinkType = "FS" if end else "SS"
            links.append(Link(roster.ids[other], activity.id, kind, lag, cell=grid.cell(row, "start")))
    return links


def with_handovers(places: Places, links: Sequence[Link]) -> Sequence[Link]:
    """Where most tasks start on the very day that their predecessor ends, the links overlap by that day."""
    typed = places.ruler.typed
    rows = {activity.id: row for row, activity in places.activities.items() if activity.duration}
    plain_links = [
        k for k in links if k.type == "FS" and not k.lag and {k.predecessor, k.successor} <= rows.keys()
    ]
    handovers = {
        id(k)
        for k in plain_links
        if typed.are_dates
        and (day := typed.finishes[rows[k.predecessor]])
        and day == typed.starts[rows[k.successor]]
    }
    if len(handovers) < 2 or not half(len(handovers), len(plain_links)):
        return links
    places.roster.grid.findings.note(
        f"{len(handovers):,} links overlap by a day, as one task starts on the day that the other ends."
    )
    return [replace(k, lag=-places.ruler.step) if id(k) in handovers else k for k in links]


def with_morning_milestones(
    places: Places, activities: Sequence[Activity], links: Sequence[Link]
) -> list[Activity]:
    """GanttProject and P6 date a milestone on the morning after the work, which is the same moment."""
    by_id = {activity.id: (row, activity) for row, activity in places.activities.items()}
    typed, mornings = places.ruler.typed, set()
    milestones = {
        id_ for id_, (row, each) in by_id.items() if not (each.duration or each.kind) and typed.starts[row]
    }
    for link in links if milestones and typed.are_dates else ():
        if link.successor in milestones and link.predecessor in by_id and link.type == "FS" and not link.lag:
            (row, own), (other, _) = by_id[link.successor], by_id[link.predecessor]
            start, finish = typed.starts[row], typed.finishes[other]
            if (
                start
                and finish
                and places.ruler.before(start, own.calendar) == places.ruler.through(finish, own.calendar)
            ):
                mornings.add(own.id)
    return [replace(each, kind="start_milestone") if each.id in mornings else each for each in activities]


def _followed(places: Places) -> Iterator[tuple[int, list[tuple[int, int]]]]:
    """For each row, the rows that its formula names, each with 0 for its start or 1 for its finish."""
    grid = places.roster.grid
    formulas = formatting.formulas(grid, "start")
    rows = {grid.numbers[row]: row for row in places.activities} if formulas else {}
    ends = {column_letters(grid.columns[end]): side for side, end in enumerate(ENDS) if end in grid}
    phases = _members(places) if formulas else {}
    for number in sorted(formulas.keys() & rows.keys()):
        leaders: list[tuple[int, int]] = []
        for letters, other in start_formulas.followed(formulas[number]):
            under = [rows[other]] if other in rows else phases.get(other, []) if ends.get(letters) else []
            if letters not in ends or not under or rows[number] in under:
                break
            leaders += [(row, ends[letters]) for row in under]
        else:
            if leaders:
                yield rows[number], list(dict.fromkeys(leaders))


def _members(places: Places) -> dict[int, list[int]]:
    """The activities under each summary, by its number on the sheet."""
    roster, members = places.roster, defaultdict(list)
    for row in places.activities:
        for above in ancestors(roster.parents, row):
            members[roster.grid.numbers[above]].append(row)
    return members


def _drop_circles(followed: dict[int, list[tuple[int, int]]]) -> None:
    """Formulas can follow each other in a circle by way of typed finishes. One row then keeps its date."""
    while True:
        try:
            TopologicalSorter({row: [each for each, _ in own] for row, own in followed.items()}).prepare()
        except CycleError as circle:
            del followed[min(circle.args[1])]
        else:
            return


def suggest_predecessors(places: Places) -> dict[str, str]:
    """By ID, a row that finishes just before each starts, with the lag that keeps the typed dates."""
    finished: dict[Number, list[int]] = defaultdict(list)
    times: list[Number] = []
    suggestions: dict[str, str] = {}
    linked: set[int] = set()
    # In this order, all that can come before a row has been placed when its turn comes.
    for row in sorted(places.activities, key=lambda row: (places.ends(row, True, None), row)):
        activity = places.activities[row]
        known = bisect_right(times, places.ends(row, True, None)[0])
        if known:
            leader = max(finished[times[known - 1]][-_MOST_CANDIDATES:], key=partial(_kinship, places, row))
            calendar = activity.calendar
            lag = places.ends(row, True, calendar)[0] - places.ends(leader, leader in linked, calendar)[1]
            suggestions[activity.id] = places.activities[leader].id + places.lag_text(exact(lag))
            linked.add(row)
        finish = places.ends(row, bool(known), None)[1]
        if finish not in finished:
            insort(times, finish)
        finished[finish].append(row)
    return suggestions


def _kinship(places: Places, row: int, other: int) -> tuple[bool, bool, int]:
    """The same phase counts first, then the same owner, then nearness in the table."""
    phase, owners = places.phase_of, [places.activities[each].demands for each in (row, other)]
    return phase(row) == phase(other), bool(owners[0]) and owners[0] == owners[1], -abs(row - other)
