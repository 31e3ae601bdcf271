"""The people and machines that activities hold while they are worked."""

from __future__ import annotations

from typing import NamedTuple

from xlcpm.common.exact import Number


class Demand(NamedTuple):
    """How much of a resource an activity holds: `Fitters[3]`."""

    resource: str
    amount: Number = 1
