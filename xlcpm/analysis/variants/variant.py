"""What a search for variants hands back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Literal, NamedTuple

from xlcpm.analysis.variants.parts import Parts
from xlcpm.analysis.variants.shortening import Steps, duration_of
from xlcpm.common import wording
from xlcpm.common.errors import Problem
from xlcpm.common.exact import Number, exact
from xlcpm.engine.results.schedule import Schedule
from xlcpm.model import Activity, Link, Project
from xlcpm.model.options import Goal


def drop_out(names: Sequence[str]) -> str:
    """The clause that ends each sentence about a variant, because what drops out may be a mistake."""
    return f"; {wording.listing(names)} {'drops' if len(names) == 1 else 'drop'} out" if names else ""


class Decision(NamedTuple):
    name: str
    row: Activity | Link


class Saving(NamedTuple):
    """A piece of work that a variant shortens."""

    name: str
    row: Activity | Link
    """As it was stated, with its normal duration and cost."""
    duration: Number
    extra_cost: Number

    @property
    def saved(self) -> Number:
        return duration_of(self.row) - self.duration


@dataclass(frozen=True, repr=False)
class Variant:
    """One way to settle every choice, and how far to shorten what can be shortened."""

    cost: Number
    """That of the work, with what its shortening adds, and the overhead."""
    duration: Number
    """The working time up to the end, on the default calendar."""
    end: Number
    """The finish, in elapsed days. Of two variants, the one that ends earlier is the faster."""
    performed: frozenset[int]
    """The engine's own view. Not part of the public API."""
    _parts: Parts = field(compare=False)
    steps: Steps = ()
    """The engine's own view of `shortened`. Not part of the public API."""
    chance: float | None = field(default=None, compare=False)
    """In what share of its simulated runs it keeps the deadline, where a confidence was asked for."""

    def __repr__(self) -> str:
        shortened = (f"{name} in {duration}" for name, duration in self.shortened.items())
        return (
            f"<Variant {', '.join([*self.chosen, *shortened])}: cost {self.cost}, duration {self.duration}>"
        )

    @property
    def keeps_budget(self) -> bool:
        budget = self._parts.project.budget
        return budget is None or self.cost <= exact(budget)

    @property
    def keeps_deadline(self) -> bool:
        if self.chance is not None:
            return exact(self.chance) >= exact(self._parts.project.sampling.confidence or 0)
        latest = self._parts.ending("deadline")
        return latest is None or self.end <= latest

    @property
    def choices(self) -> dict[str, str]:
        """The alternative taken, by the name of its choice. A choice that lapses is absent."""
        parts = self._parts
        return {parts.choices[parts.choice_of[part]].name: parts.names[part] for part in self._taken}

    @property
    def chosen(self) -> list[str]:
        """The alternatives taken, in table order."""
        return [self._parts.names[part] for part in self._taken]

    @property
    def shortened(self) -> dict[str, Number]:
        """The new duration of each piece of work that is shortened, by its ID."""
        return {saving.name: saving.duration for saving in self.savings}

    @property
    def savings(self) -> list[Saving]:
        """`shortened` in table order, each with its row of the table and its price."""
        parts = self._parts
        return [Saving(parts.names[part], parts.rows[part], *parts.paces[part][n]) for part, n in self.steps]

    @property
    def overhead(self) -> Number:
        """The part of the cost that is the overhead for all its working days."""
        return self._parts.overhead_for(self.duration)

    @property
    def dropped(self) -> list[str]:
        """The work that is no alternative, and drops out because nothing before it is performed."""
        return [self._parts.names[part] for part in self._parts.left_out(self.performed)]

    @property
    def decisions(self) -> list[Decision]:
        """`chosen` and then `dropped`, each with its row of the table."""
        parts = self._parts
        decided = self._taken + parts.left_out(self.performed)
        return [Decision(parts.names[part], parts.rows[part]) for part in decided]

    @property
    def _taken(self) -> list[int]:
        return sorted(self.performed.intersection(self._parts.choice_of))

    @property
    def project(self) -> Project:
        """The project cut down to what is performed, with what is shortened at its new duration and cost."""
        return self._parts.as_stated(self.performed, self.steps)

    @cached_property
    def schedule(self) -> Schedule:
        return Schedule(self.project, copy=False)

    @cached_property
    def finish_date(self) -> date | None:
        # Not from `schedule`, which a list of a thousand variants should not keep a thousand of.
        return self._parts.project.start and Schedule(self.project, copy=False).finish_date


class Miss(NamedTuple):
    """A variant that comes close where none is acceptable."""

    variant: Variant
    goal: Literal["cheapest", "fastest", "surest"]
    keeps: Literal["budget", "deadline"] | None
    """It is the best for its goal among those that keep this limit, or else among all."""
    proven: bool


@dataclass(frozen=True)
class Search:
    project: Project = field(repr=False)
    goal: Goal
    method: Literal["enumerate", "solver"]
    variants: Sequence[Variant]
    """The answer, best first. Each keeps the budget and the deadline."""
    proven: bool
    """Whether the search was complete."""
    examined: int
    """How many combinations were looked at."""
    bound: Number | None = None
    """Where `cheapest` or `fastest` is not proven: no acceptable variant has a lower cost, or duration."""
    nearest: Sequence[Miss] = ()
    obstacles: Sequence[Problem] = ()
    """Why there is no variant at all, whatever the budget and the deadline."""
    others: Sequence[Variant] = field(default=(), repr=False)
    """The trade-offs met on the way, within the limits or not, that nothing examined beats on both counts."""
    interrupted: bool = False
    truncated: bool = False
    """Whether `all` found more variants than its limit."""
    can_shorten: bool = False
    """Whether any work could be shortened."""
    simulated: int = 0
    """How many variants were simulated, where a confidence was asked for."""

    @property
    def confidence(self) -> Number | None:
        """In what share of its runs a variant had to keep the deadline, if that was asked for."""
        confidence = self.project.sampling.confidence
        return None if confidence is None else exact(confidence)

    @property
    def status(self) -> Literal["ok", "none", "unknown"]:
        return "ok" if self.variants else "none" if self.proven else "unknown"

    @property
    def best(self) -> Variant | None:
        return self.variants[0] if self.variants else None
