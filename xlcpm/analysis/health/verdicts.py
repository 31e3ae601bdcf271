"""What one point of the health check finds, and the limit that it is held to."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from xlcpm.common.cells import Cell
from xlcpm.common.exact import Number


class Offender(NamedTuple):
    """A row that counts against a point. For a link, it is the successor's."""

    id: str
    name: str
    cell: Cell | None
    """The cell to correct."""
    detail: str


class Limit(NamedTuple):
    bound: Number
    is_least: bool = False

    def allows(self, value: Number) -> bool:
        return value >= self.bound if self.is_least else value <= self.bound


NONE_AT_ALL = Limit(0)
ONE_IN_TWENTY = Limit(Fraction(5, 100))


class Measurement(NamedTuple):
    """What was measured for a point. Where the plan lacks what it takes, there is no value."""

    value: Number | None
    basis: str
    """The figures behind the value, such as `3 of 40 links`, or else what is lacking."""
    offenders: Sequence[Offender] = ()


class Check(NamedTuple):
    """One of the 14 points."""

    number: int
    name: str
    value: Number | None
    """A share from 0 to 1, or an index. It is None where the point does not apply."""
    limit: Limit
    basis: str
    offenders: Sequence[Offender]

    @property
    def passed(self) -> bool | None:
        return None if self.value is None else self.limit.allows(self.value)

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys(offender.id for offender in self.offenders))
