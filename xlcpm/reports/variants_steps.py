"""What a variant shortens, and how to get from one variant of the frontier to the next, in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from xlcpm.analysis.variants import Variant
from xlcpm.analysis.variants.shortening import duration_of
from xlcpm.common import wording
from xlcpm.common.exact import Number, exact, show

_MOST_NAMES = 12


class FrontierStep(NamedTuple):
    """The way from one variant of the frontier to the next faster one."""

    faster: Variant
    extra_cost: Number
    cost_per_day: Number | None
    """To the cent. None where the faster variant ends earlier within the same count of working days."""
    advice: str


def frontier_steps(frontier: Sequence[Variant], unit: str) -> list[FrontierStep]:
    """From the cheapest variant on. The frontier is given with the fastest first."""
    steps = []
    for slower, faster in pairwise(reversed(frontier)):
        extra, saved = exact(faster.cost - slower.cost), slower.duration - faster.duration
        per_day = exact(round(Fraction(extra, saved), 2)) if saved else None
        steps.append(FrontierStep(faster, extra, per_day, advice(slower, faster, unit)))
    return steps


def advice(before: Variant | None, after: Variant, unit: str) -> str:
    """What to do to turn one variant into another. With none before, it is all that it takes."""
    clauses = "; ".join(_clauses(before, after, unit))
    return f"{clauses[:1].upper()}{clauses[1:]}." if clauses else "Shorten nothing."


def shortened(variant: Variant) -> list[str]:
    return [f"{name} to {show(duration)}" for name, duration in variant.shortened.items()]


def _clauses(before: Variant | None, after: Variant, unit: str) -> Iterator[str]:
    had, choices = before.choices if before else {}, after.choices
    taken = [
        f"{name} in place of {had[choice]}" if choice in had else name
        for choice, name in choices.items()
        if had.get(choice) != name
    ]
    if taken:
        yield f"take {wording.listing(taken, _MOST_NAMES)}"

    savings = [*after.savings, *(before.savings if before else ())]
    normal = {saving.name: duration_of(saving.row) for saving in savings}
    old, new = normal | (before.shortened if before else {}), normal | after.shortened
    gone = {*had.values(), *after.dropped} - {*choices.values()}
    for verb, sign in (("shorten", 1), ("lengthen", -1)):
        changed = [name for name in normal if name not in gone and sign * (old[name] - new[name]) > 0]
        if changed:
            each = [f"{name} from {show(old[name])} to {wording.count(new[name], unit)}" for name in changed]
            yield f"{verb} {wording.listing(each, _MOST_NAMES)}"
