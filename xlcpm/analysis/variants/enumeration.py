"""The algorithm of Blokh, Gutin and Yeo (section 3), in its symbols. The sets count from 1 to r.

The paper knows only sets that must be reached. A choice that may lapse gets one more option, `LAPSE`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, product

from xlcpm.analysis.variants.parts import Parts, Trace
from xlcpm.analysis.variants.shortening import Steps
from xlcpm.engine.cpm.graphs import components

LAPSE = -1

Sets = Sequence[Sequence[int]]
"""Sets hold the options of each choice."""


def table_order(parts: Parts) -> list[list[int]]:
    return [
        [part for part in alternatives if part not in parts.ruled_out]
        + ([] if parts.is_certain(alternatives) else [LAPSE])
        for _, alternatives in parts.choices
    ]


def all_steps(parts: Parts, performed: frozenset[int]) -> Iterator[Steps]:
    """Every way to shorten these parts. Each comes after all that shorten less."""
    paced = sorted(performed.intersection(parts.paces))
    for paces in product(*(range(len(parts.paces[part])) for part in paced)):
        yield tuple((part, pace) for part, pace in zip(paced, paces, strict=True) if pace)


def good_order(parts: Parts) -> list[list[int]]:
    """The sets that lead to many others come first, so that a dead end shows early."""
    leads_to = [0] * len(parts.rows)  # one bit for each choice
    for component in reversed(components(parts.roots, parts.successors)):
        bits = 0
        for part in component:
            for successor in parts.successors[part]:
                bits |= leads_to[successor]
                bits |= 1 << parts.choice_of[successor] if successor in parts.choice_of else 0
        for part in component:
            leads_to[part] = bits

    def others(number: int) -> int:
        bits = 0
        for part in parts.choices[number].alternatives:
            bits |= leads_to[part]
        return (bits & ~(1 << number)).bit_count()

    sets = table_order(parts)
    return [sets[number] for number in sorted(range(len(sets)), key=others, reverse=True)]


def combinations(parts: Parts, sets: Sets) -> Iterator[frozenset[int] | None]:
    """For each combination that has to be examined, the parts that it performs; None if it is no variant."""
    r = len(sets)
    alpha: list[int] | None = [options[0] for options in sets]
    while alpha is not None:
        trace = Trace(parts, alpha, mark=r + 1)
        is_variant = trace.is_complete and trace.performed.issuperset(set(alpha) - {LAPSE})
        yield frozenset(trace.performed) if is_variant else None

        # m is the largest j for which a part can happen with alpha and all of the sets j to r allowed.
        for j in range(r, 0, -1):
            trace.allow(sets[j - 1], mark=j)
        m = trace.possible | {LAPSE: r + 1}
        k = r
        if not is_variant:
            p = min(max(m.get(option, 0) for option in options) for options in sets)
            q = min(max(m.get(option, 0), i) for i, option in enumerate(alpha, 1))
            k = min(p, q, r, _lapse_refuted_at(parts, sets, alpha))
        alpha = _next(parts, sets, alpha, m, k)


def _next(parts: Parts, sets: Sets, alpha: list[int], m: dict[int, int], k: int) -> list[int] | None:
    """Step 4: the next combination that differs from alpha in place k or before, and has a chance."""
    while k:
        options = sets[k - 1]
        for beta_k in options[options.index(alpha[k - 1]) + 1 :]:
            if m.get(beta_k, 0) >= k:
                return _completed(parts, [*alpha[: k - 1], beta_k], sets[k:])
        k -= 1
    return None


def _completed(parts: Parts, beta: list[int], rest: Sets) -> list[int]:
    """Step 5: of each later set, the first option that has a chance.

    The paper goes by alpha's m here, which still counts on the arc just given up. That can cost one
    combination more than Theorem 3.5 allows, so the chances are traced anew.
    """
    if not rest:
        return beta
    possible = Trace(parts, chain(beta, *rest)).possible.keys() | {LAPSE}
    return beta + [next(filter(possible.__contains__, options), options[-1]) for options in rest]


def _lapse_refuted_at(parts: Parts, sets: Sets, alpha: list[int]) -> int:
    """The counterpart of q: so many places of alpha let a choice lapse although it can be made."""
    if LAPSE not in alpha:
        return len(sets)
    trace = Trace(parts, ())
    for i, option in enumerate(alpha, 1):
        trace.allow([option], mark=i)
    refutations = (
        max(i, trace.possible[part])
        for i, options in enumerate(sets, 1)
        if alpha[i - 1] == LAPSE
        for part in parts.rivals(options[0])
        if part in trace.possible
    )
    return min(refutations, default=len(sets))
