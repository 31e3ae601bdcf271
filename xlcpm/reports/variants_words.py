"""A search for variants in sentences."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from xlcpm.analysis.variants import Miss, Search, Variant
from xlcpm.analysis.variants.variant import drop_out
from xlcpm.common import wording
from xlcpm.common.errors import NoAnswerError
from xlcpm.common.exact import Number, exact, show
from xlcpm.engine.calendar.timeline import Timeline
from xlcpm.reports.variants_steps import shortened

_MOST_IN_SUMMARY = 10


def summary(search: Search) -> list[str]:
    """The answer in one sentence, the first few variants if there are several, and how sure it all is."""
    lines = [answer(search), *_misses(search)]
    if len(search.variants) > 1:
        shown = enumerate(search.variants[:_MOST_IN_SUMMARY], 1)
        lines += [f"{rank}. {_described(search, variant, opens=True)}." for rank, variant in shown]
        if (rest := len(search.variants) - _MOST_IN_SUMMARY) > 0:
            lines.append(f"And {wording.count(rest, 'more variant')}.")
    return [*lines, *overhead(search), assurance(search)]


def overhead(search: Search) -> list[str]:
    """A sentence on the overhead, if there is one."""
    if not search.project.overhead:
        return []
    return [f"Costs include an overhead of {money(exact(search.project.overhead))} for each {_unit(search)}."]


def failure(search: Search) -> NoAnswerError | None:
    if search.variants:
        return None
    if search.obstacles:
        return NoAnswerError(*search.obstacles)
    lines = [answer(search), *_misses(search)]
    return NoAnswerError(*lines) if search.proven else NoAnswerError(*lines, _remedy(search))


def answer(search: Search) -> str:
    variants, limits = search.variants, _limits(search)
    within = f" within {limits}" if limits else ""
    if not variants and not search.proven:
        return f"{_why_stopped(search)} before a variant{within} was found; there may still be one."
    if not variants:
        return f"No variant keeps {limits}." if limits and not search.obstacles else "No variant exists."

    best, found = variants[0], "" if search.proven else " found so far"
    if _has_one_variant(search):
        return _without_choices(search, best)
    if search.goal == "acceptable":
        return f"A variant{within} is {_described(search, best)}."
    if search.goal in ("cheapest", "fastest"):
        return f"The {search.goal} variant{within}{found} is {_described(search, best)}."
    if len(variants) == 1:
        kind = (
            "cheapest and fastest" if search.goal == "frontier" else "first" if search.truncated else "only"
        )
        return f"The {kind} variant{within}{found} is {_described(search, best)}."

    number = wording.count(len(variants), "variant")
    opening = f"There are {'more than ' * search.truncated}{number}{within}"
    if search.goal == "frontier":
        opening = f"The frontier{within}{found} has {number}"
    elif not search.proven and not search.truncated:
        opening = f"There are at least {number}{within}"
    fastest = min(variants, key=lambda variant: (variant.end, variant.cost))
    cheapest = min(variants, key=lambda variant: (variant.cost, variant.end))
    return (
        f"{opening}: the fastest{' listed' * search.truncated} {_figures(search, fastest, verbs=True)}, "
        f"the cheapest {_figures(search, cheapest, verbs=True)}{_dropped_anywhere(variants)}."
    )


def assurance(search: Search) -> str:
    examined = wording.count(search.examined, "combination")
    effort = f"{'the solver' if search.method == 'solver' else 'the enumeration'} examined {examined}"
    if search.confidence:
        runs = wording.count(search.project.sampling.runs, "run")
        examined = (
            f"{runs} {'each ' * (search.simulated != 1)}of {wording.count(search.simulated, 'variant')}"
        )
        effort = f"the simulation made {examined}"
    if search.proven:
        return f"Proven: {effort}{', and no other could be the answer' * bool(search.confidence)}."
    if search.truncated:
        return f"The list stops at its limit; {effort}. Raise --limit to see more."
    if search.confidence and not search.interrupted:
        return f"Not proven: {effort}, and another may be better. {_remedy(search)}"
    return " ".join(
        [f"Not proven. {_why_stopped(search)} after {examined}.", *_bound(search), _remedy(search)]
    )


def _time(search: Search, duration: Number) -> str:
    return wording.count(duration, _unit(search))


def _unit(search: Search) -> str:
    unit = search.project.unit
    return f"working {unit}" if Timeline(search.project).default else unit


def _has_one_variant(search: Search) -> bool:
    return not (search.project.has_choices or search.can_shorten)


def money(amount: Number) -> str:
    """Cents keep both their digits.

    >>> money(1200), money(exact(1200.5)), money(exact(0.125))
    ('1,200', '1,200.50', '0.125')
    """
    text = show(amount)
    return f"{text}0" if text[-2:-1] == "." else text


def shown_chance(chance: float) -> Number:
    """It is rounded down, so that what falls short of a confidence never seems to reach it.

    >>> _percent(shown_chance(0.8)), _percent(shown_chance(0.7999))
    ('80%', '79.9%')
    """
    return Fraction(math.floor(exact(chance) * 1000), 1000)


def _percent(share: Number) -> str:
    return f"{show(exact(100 * share))}%"


def _limits(search: Search) -> str:
    budget, deadline = search.project.budget, search.project.deadline
    limits = [] if budget is None else [f"the budget of {money(exact(budget))}"]
    if deadline is not None:
        when = wording.day(deadline) if isinstance(deadline, date) else _time(search, exact(deadline))
        sure = f" at {_percent(search.confidence)} confidence" if search.confidence else ""
        limits.append(f"the deadline of {when}{sure}")
    return " and ".join(limits)


def _figures(search: Search, variant: Variant, verbs: bool = False) -> str:
    time = _time(search, variant.duration)
    if variant.finish_date:
        time += f" (to {wording.day(variant.finish_date)})"
    cost = money(variant.cost)
    if variant.chance is not None:
        cost += f" ({_percent(shown_chance(variant.chance))} sure)"
    return f"takes {time} and costs {cost}" if verbs else f"{time} for {cost}"


def _described(search: Search, variant: Variant, opens: bool = False) -> str:
    """With `opens`, it stands at the beginning of a line."""
    shorter = wording.listing(shortened(variant))
    if search.project.has_choices:
        what = wording.listing(variant.chosen) or "the work that needs no choice"
        what += f", shortening {shorter}" if shorter else ""
    else:
        what = f"{'Shorten' if opens else 'the one that shortens'} {shorter or 'nothing'}"
    return f"{what}: {_figures(search, variant)}{drop_out(variant.dropped)}"


def _dropped_anywhere(variants: Sequence[Variant]) -> str:
    dropped = [variant.dropped for variant in variants]
    names = list(dict.fromkeys(name for some in dropped for name in some))
    everywhere = all(len(some) == len(names) for some in dropped)
    return drop_out(names) + ("" if everywhere else " of some")


def _without_choices(search: Search, variant: Variant) -> str:
    lack = "no choices and nothing left to shorten" if search.project.has_crash_durations else "no choices"
    return f"The table has {lack}, so its one variant {_figures(search, variant, verbs=True)}."


def _misses(search: Search) -> list[str]:
    if _has_one_variant(search):
        return [_without_choices(search, miss.variant) for miss in search.nearest[:1]]
    return [_miss(search, miss) for miss in search.nearest]


def _miss(search: Search, miss: Miss) -> str:
    among = f"variant that keeps the {miss.keeps}" if miss.keeps else "variant of all"
    found = "" if miss.proven else ", as far as the search went,"
    return f"The {miss.goal} {among}{found} is {_described(search, miss.variant)}."


def _why_stopped(search: Search) -> str:
    return "The search was stopped" if search.interrupted else "Time ran out"


def _bound(search: Search) -> Iterator[str]:
    if search.bound is not None:
        least = f"costs less than {money(search.bound)}"
        if search.goal == "fastest":
            least = f"takes less than {_time(search, search.bound)}"
        yield f"No acceptable variant {least}."


def _remedy(search: Search) -> str:
    if search.confidence and not search.interrupted:
        return "Raise --time-limit, lower --runs, or narrow the search with --budget."
    remedy = "Let it run longer" if search.interrupted else "Raise --time-limit"
    return f"{remedy}, or try --method solver." if search.method == "enumerate" else f"{remedy}."
