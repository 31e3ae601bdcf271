"""How far a piece of work can be shortened, and at what price."""

from __future__ import annotations

from typing import NamedTuple

from xlcpm.common.exact import Number


class Crash(NamedTuple):
    """The shortest that some work can take. Each day saved on the way there costs the same."""

    duration: Number
    cost: Number | None = None
    """The whole cost of the work at that duration. Where it is given, `cost_per_day` does not count."""
    cost_per_day: Number | None = None
    """What each day saved adds to the normal cost."""
