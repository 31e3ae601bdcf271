"""`xlcpm loops` on a plan under way speaks of the work that remains."""

from contextlib import suppress

import pytest

from tests.support.projects import MONDAY, changed, march, project, project_underway
from xlcpm import Actuals, InfeasibleError, Link, schedule
from xlcpm.analysis.loops import compare
from xlcpm.reports import loops as report


def concrete(**mix):
    """Pouring must follow mixing at once, and waits for a permit that has nine days to go."""
    at_once = Link("Mix", "Pour", max_lag=0)
    plan = project("Permit 12, Mix 2, Pour 2 Permit", at_once, start=MONDAY, status_date=march(4))
    return schedule(changed(plan, Permit={"actuals": Actuals(MONDAY, remaining=9)}, Mix=mix))


def test_a_wait_counts_from_the_status_date_and_for_what_remains():
    plan = concrete()
    found, wait, _ = report.summary(plan, compare(plan.times))
    assert found.startswith("1 loop")
    assert wait.startswith("Mix could start on Fri 5 Mar 2027, but waits until Tue 16 Mar 2027")


def test_a_maximum_lag_from_an_actual_date_is_no_loop():
    plan = concrete(actuals=Actuals(MONDAY, march(2)))
    assert report.summary(plan, compare(plan.times))[0] == "No loops are left in the work that remains."


@pytest.mark.parametrize("hours", [False, True])
def test_both_methods_reach_the_times_of_the_schedule(hours):
    plans = []
    for seed in range(1, 120, 2):
        with suppress(InfeasibleError):
            plans.append(schedule(project_underway(seed, hours)))
    assert sum(bool(plan.loops) for plan in plans) > 10
    for plan in plans:
        loop_finder, traditional = compare(plan.times)
        assert loop_finder.early == traditional.early == plan.times.early[::2]
