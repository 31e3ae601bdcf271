"""Settles the choices of a project that is to be scheduled, not searched."""

from __future__ import annotations

from collections.abc import Container, Sequence
from difflib import get_close_matches

from xlcpm.analysis.variants.enumeration import LAPSE, Sets, combinations, table_order
from xlcpm.analysis.variants.judge import Judge, OutOfTime
from xlcpm.analysis.variants.parts import Parts
from xlcpm.analysis.variants.solver import Solver
from xlcpm.analysis.variants.variant import Variant, drop_out
from xlcpm.common import wording
from xlcpm.common.errors import InfeasibleError, InputError, NoAnswerError, Problem
from xlcpm.model import Project
from xlcpm.model.options import TIME_LIMIT

_PATIENCE = 200
"""After so many combinations without a variant, the solver takes over."""

Picks = dict[int, int]
"""Picks give some of the choices an alternative each, by the choice's number."""


def settle_choices(project: Project, choose: Sequence[str] = ()) -> tuple[Project, str]:
    """The project cut down to one variant, and a sentence that says which; empty if there are no choices.

    An alternative that has started is kept. Each other choice goes by `choose`, else by its Chosen mark. The
    rest are made as in the first variant in table order.
    """
    if not project.has_choices and not choose:
        return project, ""
    parts = Parts(project)
    named = _named(parts, choose)
    marked = _marked(parts, overruled={*named, *(parts.choice_of.get(part) for part in parts.started)})
    judge = Judge(parts, TIME_LIMIT)
    try:
        variant = _first(judge, _narrowed(parts, named | marked, {}))
        # A mark may well be left on a choice that another has made needless.
        if variant is None and marked and not judge.conflict:
            variant = _first(judge, _narrowed(parts, named, marked))
    except OutOfTime:
        message = f"No variant was found in {TIME_LIMIT:g} seconds. Name the alternatives with --choose."
        raise NoAnswerError(message) from None
    if variant is None:
        raise _refusal(judge, named | marked)
    return variant.project, _sentence(parts, variant, named, marked)


def _named(parts: Parts, choose: Sequence[str]) -> Picks:
    exactly = {parts.names[part]: part for part in parts.choice_of}
    loosely = {_fold(name): part for name, part in exactly.items()}
    picks: Picks = {}
    problems = []
    for name in choose:
        part = exactly.get(name, loosely.get(_fold(name)))
        if part is None:
            problems.append(f'--choose: "{name}" is no alternative. {_hint(parts, name, loosely)}')
        elif part in parts.ruled_out:
            [rival] = parts.started.intersection(parts.rivals(part))
            problems.append(
                f"--choose: {_both(parts, rival, part)} Keep {parts.names[rival]}: it has started."
            )
        elif (rival := picks.setdefault(parts.choice_of[part], part)) != part:
            problems.append(f"--choose: {_both(parts, rival, part)} Name one of them.")
    if problems:
        raise InputError(*problems)
    return picks


def _fold(name: str) -> str:
    return "".join(name.replace("->", "→").casefold().split())


def _hint(parts: Parts, name: str, alternatives: dict[str, int]) -> str:
    if not parts.choices:
        return "This table has no choices, so leave --choose out."
    of_choice = [
        part for choice, members in parts.choices if _fold(choice) == _fold(name) for part in members
    ]
    close = of_choice or [alternatives[match] for match in get_close_matches(_fold(name), alternatives)]
    names = wording.listing([parts.names[part] for part in sorted(close or parts.choice_of)], last="or")
    return f"Did you mean {names}?" if close else f"Choose from {names}."


def _marked(parts: Parts, overruled: Container[int | None]) -> Picks:
    picks: Picks = {}
    problems = []
    for part, choice in parts.choice_of.items():
        row = parts.rows[part]
        if row.chosen and choice not in overruled and (rival := picks.setdefault(choice, part)) != part:
            problems.append(Problem(f"{_both(parts, rival, part)} Mark one of them as Chosen.", row.cell))
    if problems:
        raise InputError(*problems)
    return picks


def _both(parts: Parts, one: int, other: int) -> str:
    choice = parts.choices[parts.choice_of[one]].name
    return f'{parts.names[one]} and {parts.names[other]} are both alternatives of "{choice}".'


def _narrowed(parts: Parts, firm: Picks, unless_lapsed: Picks) -> Sets:
    sets = table_order(parts)
    for choice, part in firm.items():
        sets[choice] = [part]
    for choice, part in unless_lapsed.items():
        sets[choice] = [option for option in sets[choice] if option in (part, LAPSE)]
    return sets


def _first(judge: Judge, sets: Sets) -> Variant | None:
    for tried, performed in enumerate(combinations(judge.parts, sets)):
        if tried == _PATIENCE:
            solver = Solver(judge)
            if (variant := solver.first(sets)) is None:
                solver.meet_a_conflict(sets)
            return variant
        if variant := judge.examine(performed):
            return variant
    return None


def _refusal(judge: Judge, picks: Picks) -> InputError | NoAnswerError:
    parts = judge.parts
    names = wording.listing([parts.names[part] for part in sorted(picks.values())])
    if judge.conflict:
        problems = judge.conflict.problems if len(picks) == len(parts.choices) else judge.obstacles()
        return InfeasibleError(*problems, cycle=judge.conflict.cycle)
    if not picks:
        return NoAnswerError(*judge.obstacles())
    message = (
        f"no variant has {names}: something would be left with nothing performed before it. "
        "Choose otherwise, or list the variants with --goal all."
    )
    return InputError(Problem(message, parts.rows[max(picks.values())].cell))


def _sentence(parts: Parts, variant: Variant, named: Picks, marked: Picks) -> str:
    begun = [parts.names[part] for part in sorted(parts.started.intersection(parts.choice_of))]
    given = {parts.names[part] for part in (named | marked).values()}
    asked = [name for name in variant.chosen if name in given and name not in begun]
    filled = [name for name in variant.chosen if name not in given and name not in begun]
    reasons = {"as started": begun, "as chosen": asked, "by table order": filled}
    sentence = "Took " + ", and ".join(
        f"{wording.listing(some)} {why}" for why, some in reasons.items() if some
    )
    if not (begun or asked):
        sentence = f"Took the first variant in table order: {wording.listing(filled) or 'no alternative'}"
    return f"{sentence}{drop_out(variant.dropped)}."
