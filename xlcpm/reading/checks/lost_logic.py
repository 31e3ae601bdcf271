"""Signs that a table has lost its outline on its way out of a planning tool."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import pairwise

from xlcpm.common.exact import Number
from xlcpm.model import Activity, Link
from xlcpm.model.joins import Join, linked
from xlcpm.reading.tasks.outline import ADD_AN_OUTLINE
from xlcpm.reading.tasks.roster import Roster
from xlcpm.reading.values.majorities import half
from xlcpm.reading.values.text import quoted

_LONGEST_PHASE = 100
_MOST_TRIED = 200


def warn_of_lost_summaries(
    roster: Roster, activities: Sequence[Activity], links: Sequence[Link | Join]
) -> None:
    """A summary takes just as long as the rows next to it. It has no links, or has them in their place.

    That can be chance, so it must be so for half of the rows that are linked in this way.
    """
    if not links or roster.parents or "level" in roster.grid or roster.keeps_dates:
        return
    leading, led = linked(links)
    ids = [activity.id for activity in activities]
    loose = [place for place, id_ in enumerate(ids) if id_ not in led and id_ not in leading]
    pairs = enumerate(pairwise(ids)) if roster.typed else ()
    in_their_place = [
        place for place, (id_, under) in pairs if id_ in led and under not in led and under in leading
    ]
    entering = defaultdict(list)
    for link in links if loose or in_their_place else ():
        if isinstance(link, Link):
            entering[link.successor].append(link)
    found, bounds = [], {-1, *loose, len(ids)}
    for suspects in (loose, in_their_place):
        tried = [place for place in suspects if activities[place].duration][:_MOST_TRIED]
        sums = [place for place in tried if _is_a_sum(roster, activities, place, entering, bounds)]
        found += sums if half(len(sums), len(tried)) else []
    if found:
        first = activities[min(found)]
        others = f" So it is with {len(found) - 1} more." if len(found) > 1 else ""
        roster.grid.findings.warn(
            f"{quoted(first.name or first.id)} looks like a sum of other rows, but is read as an activity. "
            f"{ADD_AN_OUTLINE}{others}",
            first.cell,
        )


def _is_a_sum(
    roster: Roster,
    activities: Sequence[Activity],
    place: int,
    entering: Mapping[str, Sequence[Link]],
    bounds: Container[int],
) -> bool:
    """With no dates to go by, its rows must reach one of the `bounds`: a row with no links, or the end."""
    if roster.typed:
        whole, *following = map(roster.typed.span, roster.activities[place : place + _LONGEST_PHASE])
        size = _rows_spanned(whole, following) if whole else 0
        ids = {activity.id for activity in activities[place + 1 : place + 1 + size]}
        return any(link.predecessor in ids for id_ in ids for link in entering.get(id_, ()))
    length = activities[place].duration
    below = _lengths(activities[place + 1 : place + _LONGEST_PHASE], entering)
    if any(own == length and end in bounds for end, own in enumerate(below, place + 2)):
        return True
    firsts = (first for first in range(place - 2, max(place - _LONGEST_PHASE, -1), -1) if first - 1 in bounds)
    return any(_lengths(activities[first:place], entering)[-1] == length for first in firsts)


def _rows_spanned(whole: tuple[float, float], following: Iterable[tuple[float, float] | None]) -> int:
    """How many of the next rows run from its first day to its last; 0 if they do not."""
    within = []
    for span in following:
        # A row that is as long as the whole is a twin that runs beside it.
        if not span or span == whole or span[0] < whole[0] or span[1] > whole[1]:
            break
        within.append(span)
    has_ends = bool(within) and within[0][0] == whole[0] and any(end == whole[1] for _, end in within)
    return len(within) * has_ends


def _lengths(block: Sequence[Activity], entering: Mapping[str, Sequence[Link]]) -> list[Number | None]:
    """How long the first row takes, then the first two, and so on; None where one of them takes it all."""
    finishes: dict[str, Number] = {}
    lengths: list[Number | None] = []
    end: Number = 0
    longest: Number = 0
    for activity in block:
        before = (
            finishes[k.predecessor] + k.lag
            for k in entering.get(activity.id, ())
            if k.predecessor in finishes
        )
        finishes[activity.id] = max(before, default=0) + activity.duration
        end, longest = max(end, finishes[activity.id]), max(longest, activity.duration)
        lengths.append(end if end > longest else None)
    return lengths
