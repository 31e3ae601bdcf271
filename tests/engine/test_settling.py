"""Jumping ahead and giving up are short cuts: they must end where plain sweeps end."""

import random
from collections import Counter
from fractions import Fraction

from tests.support.projects import MONDAY
from xlcpm.engine.cpm.network import Network
from xlcpm.engine.cpm.passes import Pass
from xlcpm.engine.cpm.settling import NeverAgree, NeverFits, settle
from xlcpm.engine.cpm.stages import find_stages
from xlcpm.model import Activity, Calendar, Link, Project

CALENDARS = [
    Calendar("Shift", pattern="1110"),
    Calendar("Short", frozenset({0, 1, 3, 5}), days_off=frozenset({MONDAY.replace(day=9)})),
]


def tight_project(seed):
    """A chain with limits that miss or fit by fiftieths of a day, depending on where the days off fall."""
    rng = random.Random(seed)
    names = [None, None, None, "Shift", "Short", "Elapsed"]

    def about(days):
        return days + Fraction(rng.choice([0, 0, -1, 1, 7, 25]), 50)

    activities = [Activity(str(n), about(rng.randint(1, 4)), calendar=rng.choice(names)) for n in range(5)]
    links = [Link(str(n), str(n + 1)) for n in range(4)]
    for _ in range(rng.randint(1, 3)):
        first, last = sorted(rng.choices(range(5), k=2))
        if first < last:
            inside = sum(activity.duration for activity in activities[first : last + 1])
            limit = about(round(inside * Fraction(rng.randint(11, 16), 10)))
            links.append(
                Link(str(first), str(last), "SF", 0, limit, rng.choice(["Elapsed", "Elapsed", "Shift"]))
            )
    return Project(activities, links, MONDAY, CALENDARS)


def swept(network, days):
    state = Pass(network, 0)
    while state.sweep(range(len(network.lags))):
        if (
            min(state.times) > days * network.timeline.ticks
            or max(state.times) > 2 * days * network.timeline.ticks
        ):
            return None
    return state.times


def check(seed, endings):
    forwards = Network.of(tight_project(seed))
    stages = find_stages(forwards)
    for network, order in (forwards, stages), (forwards.mirror, [s.mirror() for s in reversed(stages)]):
        state = Pass(network, 0)
        try:
            settle(state, order, patience=1)
            found, ending = state.times, "settled"
        except (NeverFits, NeverAgree) as failure:
            found, ending = None, type(failure).__name__
        assert found == swept(network, 90), f"seed {seed}"
        endings[ending] += 1


def test_short_cuts_agree_with_plain_sweeps():
    endings = Counter()
    for seed in range(1200):
        check(seed, endings)
    assert min(endings[ending] for ending in ("settled", "NeverFits", "NeverAgree")) >= 5
