"""The loop finder beside the traditional method, both run as Csordas (2012) runs them, and both counted."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from xlcpm.engine.cpm.network import START
from xlcpm.engine.cpm.passes import Pass
from xlcpm.engine.cpm.settling import settle
from xlcpm.engine.cpm.stages import Stage
from xlcpm.engine.cpm.times import Times

MOST_ARCS = 5_000
"""Past this the traditional method is not run, and the count is that of the scheduler's own order."""
MOST_EVALUATIONS = 5_000_000
"""The traditional method is stopped here: it never jumps ahead, so a near miss can keep it busy for hours."""
SMALL = 30
"""Up to so many activities the connectivity matrix and the times of each sweep are kept."""
MOST_SWEEPS = 40

_PATIENCE = 100


class Sweep(NamedTuple):
    stage: int
    """This is the stage's position in `Times.stages`, or 0 in the traditional method."""
    starts: list[int]


@dataclass
class Run:
    state: Pass
    sweeps: int = 0
    history: list[Sweep] = field(default_factory=list)
    """The first `MOST_SWEEPS` sweeps of a small network are kept here."""

    @property
    def evaluations(self) -> int:
        return self.state.evaluations

    @property
    def early(self) -> list[int]:
        return self.state.times[START::2]

    def note(self, stage: int) -> None:
        self.sweeps += 1
        if len(self.state.causes) <= SMALL and len(self.history) < MOST_SWEEPS:
            self.history.append(Sweep(stage, self.early))


class Comparison(NamedTuple):
    loop_finder: Run
    traditional: Run | None


def compare(times: Times) -> Comparison:
    if len(times.network.lags) > MOST_ARCS:
        return Comparison(Run(times.forward), None)
    return Comparison(run_loop_finder(times), run_traditional(times))


def run_loop_finder(times: Times) -> Run:
    """Sweeps each loop alone, with its arcs in the order of the table."""
    run = Run(times.fresh_pass())
    stages = [
        stage._replace(arcs=sorted(stage.arcs, key=times.network.link_number)) if stage.is_loop else stage
        for stage in times.stages
    ]
    positions = {id(stage): position for position, stage in enumerate(stages)}

    def note(stage: Stage) -> None:
        if stage.arcs:
            run.note(positions[id(stage)])

    settle(run.state, stages, _PATIENCE, note)
    return run


def run_traditional(times: Times, most: float = MOST_EVALUATIONS) -> Run | None:
    """Sweeps all arcs in the order of the table until a sweep changes nothing. None if it takes too long."""
    run = Run(times.fresh_pass())
    arcs = sorted(range(len(times.network.lags)), key=times.network.link_number)
    while run.evaluations <= most:
        moved = run.state.sweep(arcs)
        run.note(0)
        if not moved:
            return run
    return None


def connectivity(times: Times) -> list[list[int]]:
    """The paper's matrix V: 1 where an arc joins two nodes, 2 where only a longer way does (Warshall)."""
    import numpy as np

    network = times.network
    direct = np.zeros((len(network.durations),) * 2, dtype=bool)
    direct[network.sources, network.targets] = True
    reached = direct.copy()
    for via in range(len(reached)):
        reached |= np.outer(reached[:, via], reached[via])
    return [list(map(int, row)) for row in 2 * reached - direct]
