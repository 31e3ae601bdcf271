"""Has the engine itself settle one loop in one run, or prove that it never will."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from xlcpm.analysis.risk.batch import Batch, Mask, Placement, Switch
from xlcpm.engine.calendar.clocks import Clock
from xlcpm.engine.cpm.network import Network, activity_at
from xlcpm.engine.cpm.passes import Pass
from xlcpm.engine.cpm.settling import settle
from xlcpm.engine.cpm.stages import Stage


class SingleRuns:
    def __init__(
        self,
        network: Network,
        loop: Stage,
        batch: Batch,
        caps: Mapping[int, Placement],
        skipped: Mapping[int, Mask],
    ) -> None:
        self._planned, self._loop, self._batch, self._skipped = network, loop, batch, skipped
        self._caps = {v: caps[v] for v in loop.members if v in caps}
        own = {name: list(getattr(network, name)) for name in ("durations", "clocks", "lags", "lag_clocks")}
        self._state = Pass(replace(network, **own), 0)  # type: ignore[arg-type]

    def settle(self, run: int, times: Mapping[int, int]) -> list[int]:
        """Takes the times of the members' ends as far as they have come, and gives them in the same order."""
        state, skipped = self._state, self._skipped
        self._take_lengths(run)
        state.caps = {v: (int(begins[run]), int(ends[run])) for v, (begins, ends) in self._caps.items()}
        for end, moment in times.items():
            state.times[end], state.causes[activity_at(end)] = moment, -1
        try:
            settle(state, [self._loop.only(lambda arc: arc not in skipped or not skipped[arc][run])], 1)
        finally:
            self._forget()
        return [state.times[end] for end in times]

    def _take_lengths(self, run: int) -> None:
        planned, own, batch = self._planned, self._state.network, self._batch

        def clock(switch: Switch | None, usual: Clock | None) -> Clock | None:
            return switch.clock if switch and switch.runs[run] else usual

        for v in self._loop.members:
            own.durations[v] = int(batch.durations[v][run]) if v in batch.durations else planned.durations[v]
            own.clocks[v] = clock(batch.clocks.get(v), planned.clocks[v])
        for arc in self._loop.arcs:
            own.lags[arc] = int(batch.lags[arc][run]) if arc in batch.lags else planned.lags[arc]
            own.lag_clocks[arc] = clock(batch.lag_clocks.get(arc), planned.lag_clocks[arc])

    def _forget(self) -> None:
        """A clock remembers all that it is asked, and no two runs ask the same."""
        network = self._state.network
        own = (network.clocks[v] for v in self._loop.members)
        for clock in filter(None, {*own, *(network.lag_clocks[arc] for arc in self._loop.arcs)}):
            for table in (clock.worked, clock.first, clock.last):
                table.clear()
