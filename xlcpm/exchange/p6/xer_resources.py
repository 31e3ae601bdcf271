"""The resources and the costs of the activities in an XER file."""

from __future__ import annotations

from fractions import Fraction

from xlcpm.common.exact import Number, exact
from xlcpm.exchange.entries import Entry
from xlcpm.exchange.foreign import ForeignResource, UniqueNames, resource_name
from xlcpm.exchange.p6.xer_text import XerTables
from xlcpm.model.resources import Demand


class Spending:
    def __init__(self, tables: XerTables) -> None:
        self._names = UniqueNames()
        self._assignments = tables.grouped("TASKRSRC", "task_id")
        self._expenses = tables.grouped("PROJCOST", "task_id")
        self._defined, self._rates = tables.by("RSRC", "rsrc_id"), tables.grouped("RSRCRATE", "rsrc_id")
        self._used: dict[str, ForeignResource] = {}

    def budget(self, task: Entry) -> Number:
        return self._total(task, "target_cost")

    def spent(self, task: Entry) -> Number:
        return self._total(task, "act_reg_cost", "act_ot_cost", "act_cost")

    def demands(self, task: Entry) -> list[Demand]:
        """Materials are used up and not held, so they count only towards the cost."""
        held: dict[str, Number] = {}
        for assignment in self._assignments.get(task["task_id"], ()):
            resource = self._defined.get(assignment["rsrc_id"])
            amount = exact(round(Fraction(assignment.number("target_qty_per_hr")), 4))
            if resource and resource["rsrc_type"] != "RT_Mat" and amount > 0:
                name = self._resource(resource).name
                held[name] = held.get(name, 0) + amount
        return [Demand(name, exact(amount)) for name, amount in held.items()]

    def resources(self) -> list[ForeignResource]:
        """Those that `demands` has named."""
        return list(self._used.values())

    def _resource(self, entry: Entry) -> ForeignResource:
        if (key := entry["rsrc_id"]) not in self._used:
            latest = max(self._rates.get(key, ()), key=lambda rate: rate["start_date"], default=None)
            capacity = exact(round(Fraction(latest.number("max_qty_per_hr")), 4)) if latest else 0
            name = self._names.claim(
                resource_name(entry["rsrc_name"] or entry["rsrc_short_name"]) or "Resource"
            )
            self._used[key] = ForeignResource(name, capacity if capacity > 0 else 1)
        return self._used[key]

    def _total(self, task: Entry, *fields: str) -> Number:
        items = (*self._assignments.get(task["task_id"], ()), *self._expenses.get(task["task_id"], ()))
        return exact(sum(item.number(field) for item in items for field in fields))
