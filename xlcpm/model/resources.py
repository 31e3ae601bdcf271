"""The people and machines that activities hold while they are worked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xlcpm.common.cells import Cell
from xlcpm.common.errors import Problem
from xlcpm.common.exact import Number
from xlcpm.common.wording import caseless


class Demand(NamedTuple):
    """How much of a resource an activity holds: `Fitters[3]`."""

    resource: str
    amount: Number = 1


class Resource(NamedTuple):
    """How much there is of a resource. One that a project does not list has a capacity of 1."""

    name: str
    capacity: Number = 1
    calendar: str | None = None
    """When levelled, an activity that holds it works only while this calendar and its own both do."""
    cell: Cell | None = None
    """The cell of its capacity."""


class ResourceFindings(NamedTuple):
    """What the reader has to tell of the resources. Their faults stop nothing but levelling."""

    errors: Sequence[Problem] = ()
    warnings: Sequence[Problem] = ()
    are_owners: bool = False
    """Whether the table only says who is responsible, and gives nobody a capacity."""


def resource_key(name: str) -> str:
    """Names that differ only in case or spacing mean the same resource.

    >>> resource_key("Tower  Crane") == resource_key("tower crane")
    True
    """
    return caseless(name)
