"""Some runs of a simulation, as the passes take them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcpm.analysis.risk.array_clocks import Ticks
from xlcpm.engine.calendar.clocks import Clock

Mask = NDArray[np.bool_]
"""A yes or a no for each run."""
Placement = tuple[Ticks, Ticks]
"""When an activity begins and ends."""


class Switch(NamedTuple):
    """In these runs, another clock holds than the network's."""

    runs: Mask
    clock: Clock | None


class Batch(NamedTuple):
    """Some runs, and what differs in them from the plan, by the numbers of activities and of arcs."""

    size: int
    durations: Mapping[int, Ticks]
    lags: Mapping[int, Ticks]
    clocks: Mapping[int, Switch]
    """For what is a milestone in some runs and work in others."""
    lag_clocks: Mapping[int, Switch]

    def mirror(self) -> Batch:
        def mirrored(switches: Mapping[int, Switch]) -> dict[int, Switch]:
            return {key: Switch(runs, clock and clock.mirror) for key, (runs, clock) in switches.items()}

        return self._replace(clocks=mirrored(self.clocks), lag_clocks=mirrored(self.lag_clocks))
