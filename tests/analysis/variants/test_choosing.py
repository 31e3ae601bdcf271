from dataclasses import replace

import pytest

from tests.support.variants import event_network, house, sat_network
from xlcpm.analysis.variants import settle_choices
from xlcpm.common.cells import Cell
from xlcpm.common.errors import InfeasibleError, InputError, NoAnswerError
from xlcpm.engine import schedule
from xlcpm.model import Activity, Group, Link, Project


def marked(project, *ids):
    return replace(project, activities=[replace(a, chosen=a.id in ids) for a in project.activities])


def nested():
    """The choice of crane arises only with panels."""
    rows = [("Timber", "Frame"), ("Panel", "Frame"), ("Tower", "Crane"), ("Mobile", "Crane")]
    activities = [Activity(name, 1, choice=choice) for name, choice in rows]
    return Project(activities, [Link("Panel", "Tower"), Link("Panel", "Mobile")])


@pytest.mark.parametrize(
    ("marks", "choose", "duration", "sentence"),
    [
        ([], [], 37, "Took the first variant in table order: SLAB, TIMBER and EARLY; CRANE drops out."),
        ([], ["LATE", "pile", "PANEL"], 31, "Took PILE, PANEL and LATE as chosen."),
        (["PANEL"], [], 30, "Took PANEL as chosen, and SLAB and EARLY by table order."),
        (["PILE", "TIMBER", "LATE"], ["PANEL"], 31, "Took PILE, PANEL and LATE as chosen."),
    ],
)
def test_names_come_before_marks_and_marks_before_table_order(marks, choose, duration, sentence):
    project, said = settle_choices(marked(house(), *marks), choose)
    assert (schedule(project).duration, said) == (duration, sentence)


@pytest.mark.parametrize(
    ("marks", "choose", "message"),
    [
        ([], ["PANNEL"], '"PANNEL" is no alternative. Did you mean PANEL?'),
        ([], ["Frame"], "Did you mean TIMBER or PANEL?"),
        ([], ["ROOF"], "Choose from SLAB, PILE, TIMBER, PANEL, EARLY or LATE."),
        ([], ["SLAB", "PILE"], 'SLAB and PILE are both alternatives of "Foundation". Name one of them.'),
        (["SLAB", "PILE"], [], "A4: SLAB and PILE are both alternatives"),
    ],
)
def test_unknown_and_conflicting_names_are_refused(marks, choose, message):
    with pytest.raises(InputError) as refusal:
        settle_choices(marked(house(), *marks), choose)
    assert message in str(refusal.value)


def test_a_table_without_choices_is_left_alone():
    project = Project([Activity("A", 1)])
    assert settle_choices(project) == (project, "")
    with pytest.raises(InputError, match="no choices"):
        settle_choices(project, ["A"])


def test_an_alternative_brings_in_what_it_needs():
    assert settle_choices(nested(), ["Mobile"])[1] == "Took Mobile as chosen, and Panel by table order."


def test_a_mark_on_a_choice_that_lapses_does_no_harm_but_a_name_is_refused():
    assert settle_choices(marked(nested(), "Timber", "Mobile"))[1] == "Took Timber as chosen."
    with pytest.raises(InputError, match="no variant has Timber and Mobile"):
        settle_choices(nested(), ["Timber", "Mobile"])


def test_a_combination_without_a_schedule_is_passed_over_unless_it_is_asked_for():
    project = house(horizon=30)
    assert "SLAB, PANEL and EARLY" in settle_choices(project)[1]
    with pytest.raises(InfeasibleError, match="horizon"):
        settle_choices(project, ["TIMBER"])


def test_a_summary_row_goes_with_its_last_member():
    cell = Cell("Plan", 1, 1)
    groups = [Group("1", "Lifting", cell, members=["Tower", "Mobile"]), Group("2", "Heading", cell)]
    project = replace(nested(), groups=groups)
    assert [group.name for group in settle_choices(project)[0].groups] == ["Heading"]
    assert settle_choices(project, ["Tower"])[0].groups[0].members == ["Tower"]


def test_arcs_are_named_by_their_labels():
    project = event_network(("s", "t", 1, 0, "Way"), ("s", "t", 5, 0, "Way"))
    assert schedule(settle_choices(project, ["s->t#2"])[0]).duration == 5


def test_a_first_variant_that_is_far_down_the_order_is_still_found():
    project = sat_network(25, [[v, -(v % 25 + 1)] for v in range(1, 26)] + [[-25]])
    smaller, _ = settle_choices(project)
    assert [arc.successor for arc in smaller.links if arc.predecessor == "s"] == [
        f"x-{v}" for v in range(1, 26)
    ]


def test_no_variant_at_all():
    with pytest.raises(NoAnswerError, match="No variant exists"):
        settle_choices(sat_network(1, [[1], [-1]]))
