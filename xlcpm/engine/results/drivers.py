"""Why each activity lies where it does, whether it is critical or not."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from xlcpm.engine.cpm.network import FINISH, side_of
from xlcpm.engine.cpm.times import Times
from xlcpm.engine.results.paths import Driving
from xlcpm.engine.results.waits import describe_loops


class Driver(NamedTuple):
    activity: int
    type: str
    """The ends that the link ties, the driver's first: `FS`, `SS`, `FF` or `SF`."""


class Drivers(Driving):
    def __init__(self, times: Times) -> None:
        super().__init__(times, holding_back=describe_loops(times, times.network.timeline.days)[1])

    def of(self, activity: int) -> Iterator[Driver]:
        """The activities that on their own put this one where it is. Nothing drives finished work."""
        network = self._network
        for arc in () if activity in self._passive else self._entering.get(activity, ()):
            if arc not in self._just_tight and self._is_tight(arc, network.tails[arc]):
                ends = (network.tails[arc], network.heads[arc])
                type_ = "".join("F" if side_of(end) == FINISH else "S" for end in ends)
                yield from (Driver(driver, type_) for driver in self._behind(arc))
