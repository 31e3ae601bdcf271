"""Progress, constraints, hours, leads and maximum lags together, against trying every place."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

from tests.support.brute_underway import F, Q, S, Underway
from tests.support.projects import project_underway
from xlcpm.common.errors import InfeasibleError
from xlcpm.engine import schedule
from xlcpm.engine.calendar import timeline, working_time

NINE_HOURS = ((540, 1080),)


@pytest.fixture(autouse=True)
def steps_of_three_hours(monkeypatch):
    """To try every minute would take too long."""
    monkeypatch.setattr(timeline, "LEAST_TICKS_WITH_HOURS", Q)
    monkeypatch.setattr(working_time, "_USUAL_START", NINE_HOURS[0][0])


def compare(seed, hours):
    """Returns what kind of case it was."""
    project = project_underway(seed, hours)
    # Without hours, this puts the engine on the same grid.
    project = replace(project, horizon=None if hours else 500 + Fraction(1, Q))
    brute = Underway(project, NINE_HOURS * hours)
    early, late = brute.solve()
    try:
        result = schedule(project)
    except InfeasibleError:
        assert early is None
        return "infeasible"
    times = result.times
    dropped = {times.planned.link_number(arc) for arc in times.broken_maxima}
    if early is None:
        assert dropped
        links = [replace(k, max_lag=None) if n in dropped else k for n, k in enumerate(project.links)]
        brute = Underway(replace(project, links=links), NINE_HOURS * hours)
        early, late = brute.solve()
    else:
        assert [project.links[number] for number in sorted(dropped)] == brute.broken_maxima(early)
    assert times.heeds_deadlines == bool(late)
    if not late:
        return "no late dates"

    assert result.end * Q == brute.end(early)
    for row in result.activities:
        name, calendar = row.id, brute.calendar(row.id)
        shown = [brute.actual.get((name, side), early[name][side]) for side in (S, F)]
        assert [row.es * Q, row.ef * Q] == shown, name
        if brute.has(name, F):
            assert (row.total_float, row.free_float, row.critical) == (0, 0, False)
            assert not any(name in path for path in result.critical_paths)
            continue
        late_start = shown[S] if brute.follows_work and brute.has(name, S) else late[name][S]
        assert (row.ls * Q, row.lf * Q) == (late_start, late[name][F]), name
        floats = (
            Fraction(brute.work(calendar, early[name][S], places[name][S]), brute.ticks(1, calendar))
            for places in (late, brute.as_late_as([name], early))
        )
        assert (row.total_float, row.free_float) == tuple(floats), name
    assert result.driving_chain and all(result.warnings) and len(result.out_of_sequence) <= len(project.links)
    return "dropped" if dropped else "broken" if times.broken_arcs else "kept"


@pytest.mark.parametrize("hours", [False, True], ids=["whole days", "hours"])
def test_times_floats_and_feasibility(hours):
    kinds = Counter()
    for seed in range(150):
        try:
            kinds[compare(seed, hours)] += 1
        except AssertionError as failure:
            raise AssertionError(f"seed {seed}") from failure
    assert min(kinds[kind] for kind in ("infeasible", "dropped", "broken")) >= 3 and kinds["kept"] > 100
