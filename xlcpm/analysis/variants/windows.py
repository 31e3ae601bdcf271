"""When each activity can start, at each of its paces, in the variants that end by some time."""

from __future__ import annotations

import math
from collections.abc import Iterator

from xlcpm.analysis.variants.modes import Modes
from xlcpm.engine.cpm.network import FINISH, START, end_of


class Windows:
    def __init__(self, modes: Modes, latest_end: int) -> None:
        self.modes = modes
        self.earliest = self._earliest()
        self.latest = self._latest(latest_end, in_any_variant=False)
        """No variant that ends in time starts a mode outside these two."""

    def starts(self, harmless_end: int, most: int) -> list[list[int]] | None:
        """For each mode, in order, the starts that are worth telling apart. None if there are too many.

        They are the earliest, and each that the links can push it to. But a start is as good as the earliest
        if nothing that follows from it can end after `harmless_end`.
        """
        modes, has_loops = self.modes, self.modes.skeleton.has_loops
        harmless = self.earliest if has_loops else self._latest(harmless_end, in_any_variant=True)
        found = [{first} if first <= last else set() for first, last in self._windows()]
        size, grown = 0, True
        while grown:
            before = size
            for bond in modes.bonds:
                moments = {
                    modes.moment(tail, bond.side, start) for tail in bond.tails for start in found[tail]
                }
                for head, push in bond.heads.items():
                    first, last = max(self.earliest[head], harmless[head]), self.latest[head]
                    pushed = (modes.pushed(head, push, moment) for moment in moments)
                    new = {start for start in pushed if first < start <= last} - found[head]
                    found[head] |= new
                    size += len(new)
                if size > most:
                    return None
            grown = size > before
        return [sorted(own) for own in found]

    def _windows(self) -> Iterator[tuple[int, float]]:
        return zip(self.earliest, self.latest, strict=True)

    def _earliest(self) -> list[int]:
        modes, skeleton = self.modes, self.modes.skeleton
        starts = []
        for mode, (v, _) in enumerate(modes.modes):
            if v is None:
                starts.append(skeleton.least_end)
                continue
            start = modes.placed(mode, START, skeleton.floors.get(end_of(v, START), skeleton.origin))
            if (finish := skeleton.floors.get(end_of(v, FINISH))) is not None:
                start = max(start, modes.placed(mode, FINISH, finish))
            starts.append(start)
        for bond in modes.bonds:
            if bond.has_sure_tail:
                moment = min(modes.moment(tail, bond.side, starts[tail]) for tail in bond.tails)
                for head, push in bond.heads.items():
                    starts[head] = max(starts[head], modes.pushed(head, push, moment))
        return starts

    def _latest(self, end: int, in_any_variant: bool) -> list[float]:
        """The latest starts that keep the end: in the variant most favourable to each, or in any at all."""
        modes = self.modes
        starts: list[float] = [*[math.inf] * modes.end, end]
        for bond in reversed(modes.bonds):
            if in_any_variant or bond.has_sure_head:
                moment = (min if in_any_variant else max)(
                    math.inf if starts[head] == math.inf else modes.latest_tail(head, push, int(starts[head]))
                    for head, push in bond.heads.items()
                )
                for tail in bond.tails if moment < math.inf else ():
                    starts[tail] = min(starts[tail], modes.latest_start(tail, bond.side, int(moment)))
        return starts
