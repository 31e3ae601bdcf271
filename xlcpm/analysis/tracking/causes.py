"""Why the finish has moved: what each activity on the driving path has added or saved."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from xlcpm.analysis.tracking.stretches import Stretch
from xlcpm.common.exact import Number, exact
from xlcpm.engine import Schedule

Reason = Literal["late start", "early start", "longer", "shorter", "new", "float"]


class Cause(NamedTuple):
    id: str
    days: Number
    """Days that were saved are negative, and so is float that was used up."""
    reason: Reason


def find_causes(
    schedule: Schedule,
    planned: Mapping[str, Stretch],
    forecast: Mapping[str, Stretch],
    slip: Number,
    days: Callable[[int], Number],
) -> list[Cause]:
    """They add up to the `slip`. `days` gives the working time up to a moment.

    A delay is carried along the path. Whatever an end of an activity is later than the delay that was
    carried to it, that activity has added.
    """
    # Levels of effort lie on no chain, so a plan of nothing else has none.
    chain = schedule.driving_chain or [max(forecast, key=lambda id_: forecast[id_].finish)]
    causes: list[Cause] = []
    carried: Number = 0
    for id_, enters, leaves in _passages(schedule, chain):
        now, then = forecast[id_], planned.get(id_)
        if then is None:
            length = days(now.finish) - days(now.start) if enters == "S" and leaves == "F" else 0
            causes.append(Cause(id_, exact(length), "new"))
            carried += length
            continue
        late = {"S": days(now.start) - days(then.start), "F": days(now.finish) - days(then.finish)}
        added = late[enters] - carried
        is_early = late[enters] < min(carried, 0)
        causes.append(
            Cause(id_, exact(added), "late start" if added > 0 else "early start" if is_early else "float")
        )
        longer = late[leaves] - late[enters]
        is_longer = (longer > 0) == (leaves == "F")
        causes.append(Cause(id_, exact(longer), "longer" if is_longer else "shorter"))
        carried = late[leaves]
    # The baseline may have ended later than this path did, which was the path's float.
    causes.append(Cause(chain[-1], exact(slip - carried), "float" if slip < carried else "late start"))
    return _merged([cause for cause in causes if cause.days])


def _passages(schedule: Schedule, chain: Sequence[str]) -> Iterator[tuple[str, str, str]]:
    """Each activity of the path, with the end by which the path enters it and the end by which it leaves."""
    types: dict[tuple[str, str], str] = {}
    for link, is_driving in schedule.links(among=set(chain)):
        if is_driving or (link.predecessor, link.successor) not in types:
            types[link.predecessor, link.successor] = link.type
    joints = ["FS", *(types.get(pair, "FS") for pair in pairwise(chain)), "FS"]
    return ((id_, before[1], after[0]) for id_, before, after in zip(chain, joints, joints[1:], strict=False))


def _merged(causes: Sequence[Cause]) -> list[Cause]:
    days: dict[tuple[str, Reason], Number] = {}
    for id_, added, reason in causes:
        days[id_, reason] = days.get((id_, reason), 0) + added
    return [Cause(id_, added, reason) for (id_, reason), added in days.items()]
