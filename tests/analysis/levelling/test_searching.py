"""How a search ends: by proof, by the clock, by Ctrl+C, and without OR-Tools."""

import csv
import os
import random
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import pytest

from tests.reading.tables import read as read_table
from tests.support.brute_levelling import random_plan
from tests.support.data import PUBLIC, ROOT, needs_public_data
from tests.support.outlines import outlined_table
from tests.support.projects import project_underway, random_project
from xlcpm import (
    Activity,
    Constraint,
    Demand,
    InfeasibleError,
    InputError,
    Link,
    NoAnswerError,
    Project,
    Resource,
    level,
    read,
    schedule,
)
from xlcpm.analysis.levelling import pursuit, stopwatch
from xlcpm.commands.templates import template_path


def crowded(size, seed=0):
    """Few links and scarce crews: beyond a dozen activities, that is very hard to prove."""
    rng, crews = random.Random(seed), "XYZ"
    activities = [
        Activity(f"T{n}", rng.randint(1, 9), demands=[Demand(crew, rng.randint(1, 6)) for crew in crews])
        for n in range(size)
    ]
    links = [Link(f"T{rng.randrange(n)}", f"T{n}") for n in range(1, size, 2)]
    return Project(activities, links, resources=[Resource(crew, 11) for crew in crews])


def assert_within_capacity(result):
    """For a plan in whole days with no calendar."""
    held = Counter()
    for row in result.activities:
        for name, amount in row.activity.demands:
            held.update({(name, day): amount for day in range(row.es, row.ef)})
    capacities = {each.name: each.capacity for each in result.project.resources}
    assert held and all(amount <= capacities.get(name, 1) for (name, _), amount in held.items())


@pytest.fixture
def fast_clock(monkeypatch):
    """Each look at the clock takes a second."""
    monkeypatch.setattr(stopwatch, "time", SimpleNamespace(monotonic=count().__next__))


def test_at_the_time_limit_the_best_so_far_comes_with_a_bound(fast_clock):
    told, project = [], crowded(60)
    first, later = level(project, time_limit=0), level(project, time_limit=50, progress=told.append)
    assert not (first.proven or later.proven or later.interrupted)
    assert later.unlevelled.duration < later.bound < later.schedule.duration < first.schedule.duration
    assert_within_capacity(later.schedule)
    assert (
        told[0]
        == f"Levelling: {first.schedule.duration} days so far, and no fewer than {first.bound} will do"
    )


@pytest.mark.parametrize("reports", [30, 102], ids=["in the genetic search", "in the solver"])
def test_ctrl_c_keeps_the_best(fast_clock, reports):
    told = []

    def progress(words):
        told.append(words)
        if len(told) == reports:
            raise KeyboardInterrupt

    stopped = level(crowded(60), time_limit=10**6, progress=progress)
    assert (stopped.interrupted, stopped.proven, len(told)) == (True, False, reports + 1)
    assert stopped.schedule.duration <= int(told[-2].split()[1]) < int(told[0].split()[1])
    assert_within_capacity(stopped.schedule)


def test_a_proof_gives_the_same_answer_in_each_process():
    program = """
from tests.analysis.levelling.test_searching import crowded, level, random_plan
for project in crowded(9), random_plan(4, calendars=True, choices=True):
    levelling = level(project, time_limit=600)
    print(levelling.proven, [(row.id, row.es, row.total_float) for row in levelling.schedule.activities])
"""
    answers = {python(program, PYTHONHASHSEED=seed) for seed in "12"}
    assert [answer.count("True [") for answer in answers] == [2]


def python(program, **variables):
    command, environment = [sys.executable, "-c", program], os.environ | variables
    return subprocess.run(
        command, env=environment, cwd=ROOT, capture_output=True, text=True, check=True
    ).stdout


LEVEL = f"print(xlcpm.level(xlcpm.read({str(template_path('crews'))!r})))"
CHOOSE = f"print(xlcpm.find_variants(xlcpm.read({str(template_path('house'))!r}), method='solver').proven)"
LOADED = "print('ortools' in sys.modules, 'highspy' in sys.modules)"


@pytest.mark.parametrize("steps", [(LEVEL, CHOOSE), (CHOOSE, LEVEL)], ids=["ortools first", "highspy first"])
def test_both_solvers_work_in_one_process(steps):
    printed = python("; ".join(["import sys, xlcpm", *steps, LOADED])).splitlines()
    assert sorted(printed) == ["<Levelling: duration 20, proven>", "True", "True True"]


def test_without_ortools_the_same_is_found_but_not_proven():
    printed = python(f"import sys, xlcpm; sys.modules['ortools'] = None; {LEVEL}")
    assert printed == "<Levelling: duration 20, not proven>\n"


def test_with_nothing_found_and_nothing_proven_the_matter_is_open(monkeypatch):
    lifts = [Activity(name, 3, demands=[Demand("Crane")]) for name in "AB"]
    project = Project(lifts, [Link("A", "B", "SS", 0, 2)])
    with pytest.raises(InfeasibleError) as proven:
        level(project)
    assert sorted(proven.value.cycle) == ["A", "B"]
    monkeypatch.setattr(pursuit, "has_solver", lambda: False)
    with pytest.raises(NoAnswerError, match="though one may exist") as undecided:
        level(project)
    assert not isinstance(undecided.value, InfeasibleError)


@pytest.mark.parametrize("limit", [-1, float("nan")])
def test_a_time_limit_must_be_seconds(limit):
    with pytest.raises(InputError, match="Give it in seconds"):
        level(crowded(3), time_limit=limit)


@pytest.mark.parametrize(
    ("amount", "resources", "words"),
    [(-1, [], "less than nothing"), (1, [Resource("Crane"), Resource("CRANE", 2)], "listed twice")],
)
def test_a_program_is_told_of_its_mistakes(amount, resources, words):
    with pytest.raises(InputError, match=words):
        level(Project([Activity("A", 1, demands=[Demand("Crane", amount)])], resources=resources))


def test_late_work_stays_late_and_old_delays_and_supervision_do_not_count():
    crane, late = [Demand("Crane")], [Constraint("as_late_as_possible")]
    activities = [
        Activity("Build", 10),
        Activity("Lift", 2, demands=crane, delay=20),
        Activity("Clear", 3, demands=crane, constraints=late),
        Activity("Watch", 1, demands=crane, kind="level_of_effort"),
        Activity("Done", 0),
    ]
    pairs = [("Build", "Done"), ("Lift", "Clear"), ("Clear", "Done")]
    links = [*(Link(*pair) for pair in pairs), Link("Build", "Watch", "SS"), Link("Watch", "Build", "FF")]
    levelled = level(Project(activities, links)).schedule
    assert (levelled.duration, levelled["Lift"].es, levelled["Clear"].es) == (10, 0, 7)


def test_the_project_is_left_as_it_was():
    project = crowded(8)
    assert level(project).order and project == crowded(8)


def test_work_may_take_turns_where_no_link_could_hold_it_there():
    """T3 fits only into the weekend that T4 spans. By the links alone, both would come two days earlier."""
    levelled = level(random_plan(20, calendars=True)).schedule
    assert [(levelled[name].es, levelled[name].ef) for name in ("T3", "T4")] == [(5, 7), (4, 8)]


def with_crews(project, seed):
    rng = random.Random(seed)
    activities = [
        replace(each, demands=[Demand("Crane", rng.randint(0, 1)), Demand("Crew", rng.randint(0, 3))])
        for each in project.activities
    ]
    return replace(project, activities=activities, resources=[Resource("Crew", 3)]).with_links(
        project.stated_links
    )


KINDS = {
    "leads and halves of days": lambda seed: random_project(seed, calendars=True),
    "constraints and progress": lambda seed: project_underway(2 * seed, hours=False),
    "night shifts": lambda seed: project_underway(2 * seed, hours=True),
    "summaries and choices": lambda seed: read_table(outlined_table(seed, choices=True)),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_engine_accepts_what_the_solvers_propose(kind):
    """These plans have all that the engine knows, which is more than the brute force does."""
    delayed = 0
    for seed in range(25):
        try:
            project = with_crews(KINDS[kind](seed), seed)
            schedule(project)
            levelling = level(project, time_limit=600)
        except (InputError, InfeasibleError):
            continue
        assert levelling.proven, seed
        assert levelling.schedule.duration >= levelling.unlevelled.duration, seed
        delayed += levelling.schedule.duration > levelling.unlevelled.duration
    assert delayed >= 3


@needs_public_data
@pytest.mark.parametrize("name", ["j305_1", "j3041_1", "mm-j2047_6", "max-ubo50-psp24", "max-j30-psp1"])
def test_published_answers(name):
    folder = PUBLIC / "levelling"
    rows = csv.DictReader((folder / "answers.csv").read_text(encoding="utf-8").splitlines())
    [row] = [each for each in rows if each["file"] == f"{name}.csv"]
    project = read(
        folder / row["file"], capacities=row["capacities"].split(";"), budget=row["budget"] or None
    )
    if row["best_known"] == "infeasible":
        with pytest.raises(InfeasibleError):
            level(project, time_limit=600)
        return
    levelling = level(project, time_limit=600)
    assert (levelling.schedule.duration, levelling.proven) == (int(row["best_known"]), True)
    assert_within_capacity(levelling.schedule)
