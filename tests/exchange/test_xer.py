"""Each rule of P6 on a small file. The dates are worked out by hand."""

from fractions import Fraction

import pytest

import xlcpm
from tests.exchange.plans import (
    at,
    clndr_data,
    early,
    finished,
    late,
    project_row,
    relation,
    said,
    saved,
    scheduled,
    started,
    task,
    xer,
)

SECOND_MONDAY = {"last_recalc_date": at(8)}
OVERRIDE = {"sched_retained_logic": "N", "sched_progress_override": "Y"}


@pytest.fixture
def p6(tmp_path):
    return lambda *parts, **named: scheduled(tmp_path, xer(*parts, **named))


def test_a_day_is_as_long_as_its_shifts(p6):
    result = p6([task("A", 3), task("B", 2.5)], [relation("A", "B")])
    assert (result["A"].activity.duration, early(result["B"]), said(result)) == (3, "04 08 to 08 12", "")


@pytest.mark.parametrize(("data_date", "dates"), [(at(3), "03 08 to 04 17"), (at(3, 17), "04 08 to 05 17")])
def test_only_what_remains_is_scheduled_and_not_before_the_data_date(p6, data_date, dates):
    result = p6([started("A", 9, at(1), 2), task("B", 2)], project={"last_recalc_date": data_date})
    assert (early(result["A"]), early(result["B"])) == (f"01 08{dates[5:]}", dates)


def test_work_waits_for_the_planned_start(p6):
    result = p6([task("A", 1)], project={"plan_start_date": at(10)})
    assert (early(result["A"]), result.project.status_date) == ("10 08 to 10 17", None)


@pytest.mark.parametrize(
    ("options", "kind", "dates"),
    [({}, "FS", "02 08 to 11 17"), (OVERRIDE, "FS", "02 08 to 08 17"), (OVERRIDE, "FF", "02 08 to 10 17")],
)
def test_work_that_began_out_of_sequence(p6, options, kind, dates):
    result = p6([task("A", 3), started("B", 2, at(2), 1)], [relation("A", "B", kind)], SECOND_MONDAY, options)
    assert early(result["B"]) == dates


def test_a_finished_activity_passes_dates_both_ways(p6):
    tasks = [task("A", 3), finished("B", 1, at(2), at(2, 17)), task("C", 1), task("D", 5)]
    result = p6(tasks, [relation("A", "B"), relation("B", "C")], SECOND_MONDAY)
    assert (early(result["C"]), late(result["A"])) == ("11 08 to 11 17", "09 08 to 11 17")


@pytest.mark.parametrize(("lag", "dates"), [(5, "10 08 to 10 17"), (2, "08 08 to 08 17")])
def test_a_lag_counts_as_far_as_it_has_not_run_out(p6, lag, dates):
    tasks = [finished("A", 2, at(1), at(2, 17)), task("B", 1)]
    assert early(p6(tasks, [relation("A", "B", days=lag)], SECOND_MONDAY)["B"]) == dates


@pytest.mark.parametrize(
    ("rule", "dates"),
    [("", "10 08 to 10 17"), ("rcal_Successor", "08 08 to 08 17"), ("rcal_24Hour", "06 09 to 07 09")],
)
def test_the_calendar_of_a_lag(p6, rule, dates):
    tasks, options = [task("A", 5), task("B", 1, clndr_id=2)], {"sched_calendar_on_relationship_lag": rule}
    assert early(p6(tasks, [relation("A", "B", days=2)], options=options)["B"]) == dates


@pytest.mark.parametrize(
    ("code", "when", "first", "last"),
    [
        ("CS_MSOA", at(5), "05 08 to 05 17", "12 08 to 12 17"),
        ("CS_MEOA", at(5, 17), "05 08 to 05 17", "12 08 to 12 17"),
        ("CS_MSOB", at(5), "03 08 to 03 17", "05 08 to 05 17"),
        ("CS_MEOB", at(5, 17), "03 08 to 03 17", "05 08 to 05 17"),
        ("CS_MSO", at(5), "05 08 to 05 17", "05 08 to 05 17"),
        ("CS_MEO", at(2, 17), "03 08 to 03 17", "02 08 to 02 17"),
        ("CS_MANDSTART", at(2), "02 08 to 02 17", "02 08 to 02 17"),
        ("CS_MANDFIN", at(2, 17), "02 08 to 02 17", "02 08 to 02 17"),
    ],
)
@pytest.mark.parametrize("suffix", ["", "2"])
def test_constraints(p6, code, when, first, last, suffix):
    bound = task("B", 1, **{f"cstr_type{suffix}": code, f"cstr_date{suffix}": when})
    result = p6([task("A", 2), bound, task("Long", 10)], [relation("A", "B")])
    assert (early(result["B"]), late(result["B"])) == (first, last)


def test_as_late_as_possible_uses_up_only_the_free_float(p6):
    tasks = [task("A", 1, cstr_type="CS_ALAP"), task("B", 3), task("C", 1), task("Long", 10)]
    result = p6(tasks, [relation("A", "C"), relation("B", "C")])
    assert (early(result["A"]), late(result["A"])) == ("03 08 to 03 17", "11 08 to 11 17")


@pytest.mark.parametrize(("due", "room"), [(at(6, 0), 2), (at(5, 0), 1), (at(2, 17), -1)])
def test_must_finish_by_takes_the_place_of_the_end(p6, due, room):
    assert p6([task("A", 3)], project={"plan_end_date": due})["A"].total_float == room


def test_milestones(p6):
    tasks = [task("A", 5), task("Go", 0, task_type="TT_Mile"), task("Done", 0, task_type="TT_FinMile")]
    result = p6(tasks, [relation("A", "Go"), relation("A", "Done")])
    assert (early(result["Go"]), early(result["Done"])) == ("08 08 to 08 08", "05 17 to 05 17")


def test_midnight_is_where_a_day_begins(p6):
    due = task("Due", 0, task_type="TT_FinMile", cstr_type="CS_MSOB", cstr_date=at(10, 0))
    result = p6([finished("A", 1, at(3), at(3, 0)), due, task("Long", 10)], project=SECOND_MONDAY)
    assert (result["A"].finish_date.day, late(result["Due"])) == (3, "09 17 to 09 17")


def test_a_lead_leaves_a_finish_where_work_begins(p6):
    assert early(p6([task("A", 5), task("B", 1)], [relation("A", "B", "FF", -1)])["B"]) == "04 08 to 05 08"


def test_a_level_of_effort_spans_its_links_and_drives_nothing(p6):
    tasks = [task("A", 1), task("B", 2), task("C", 1), task("Watch", 30, task_type="TT_LOE")]
    links = [relation("A", "B"), relation("B", "Watch", "SS"), relation("B", "Watch", "FF")]
    result = p6(tasks, links)
    assert (early(result["Watch"]), result.duration) == ("02 08 to 03 17", 3)


def test_the_wbs_is_the_outline_and_a_wbs_summary_spans_its_branch(p6):
    def node(key, parent, name, **more):
        return {
            "wbs_id": key,
            "proj_id": 1,
            "parent_wbs_id": parent,
            "wbs_short_name": key,
            "wbs_name": name,
            **more,
        }

    nodes = [
        node(1, "", "Yard", proj_node_flag="Y"),
        node(2, 1, "Civil"),
        node(3, 2, "Pits"),
        node(4, 1, "Empty"),
    ]
    tasks = [task("A", 1, wbs_id=1), task("B", 2, wbs_id=3), task("Span", 9, wbs_id=2, task_type="TT_WBS")]
    result = p6(tasks, [relation("A", "B")], PROJWBS=nodes)
    groups = [(group.name, list(group.members)) for group in result.project.groups]
    assert groups == [("Civil", ["Span", "B"]), ("Pits", ["B"])]
    assert early(result["Span"]) == "02 08 to 03 17"


def test_suspended_work_waits_until_it_resumes(p6):
    result = p6([started("A", 5, at(1), 1, resume_date=at(11))], project=SECOND_MONDAY)
    assert early(result["A"]) == "01 08 to 11 17"


@pytest.mark.parametrize(
    ("data", "dates"),
    [
        (clndr_data(exceptions="(0||0(d|46448)())"), "01 08 to 03 17"),
        (clndr_data(exceptions="(0||0(d|46448)((0||0(s|06:00|f|14:00)())))"), "01 08 to 02 14"),
        (clndr_data(shifts="(0||0(s|00:00|f|00:00)())"), "01 08 to 02 00"),
        (clndr_data(shifts="(0||0(s|8:00 AM|f|4:00 PM)())"), "01 08 to 02 16"),
        (clndr_data("", exceptions="(0||0(d|46452)((0||0(s|04:00|f|20:00)())))"), "06 04 to 06 20"),
        ("", "01 08 to 02 17"),
    ],
    ids=["a holiday", "other hours", "round the clock", "AM and PM", "no week", "empty"],
)
def test_calendars(p6, data, dates):
    result = p6([task("A", 2)], CALENDAR=[{"clndr_id": 1, "clndr_name": "Own", "clndr_data": data}])
    assert early(result["A"]) == dates


def test_a_calendar_inherits_holidays(p6):
    base = {"clndr_id": 9, "clndr_name": "Firm", "clndr_data": clndr_data(exceptions="(0||0(d|46448)())")}
    own = {"clndr_id": 1, "clndr_name": "Own", "base_clndr_id": 9, "clndr_data": clndr_data()}
    assert early(p6([task("A", 2)], CALENDAR=[base, own])["A"]) == "01 08 to 03 17"


def test_resources_and_costs(p6):
    def assigned(resource, units, cost):
        return {"task_id": "A", "rsrc_id": resource, "target_qty_per_hr": units, "target_cost": cost}

    result = p6(
        [task("A", 2)],
        RSRC=[
            {"rsrc_id": 1, "rsrc_name": "Smith, J [day]", "rsrc_type": "RT_Labor"},
            {"rsrc_id": 2, "rsrc_name": "Sand", "rsrc_type": "RT_Mat"},
        ],
        RSRCRATE=[{"rsrc_id": 1, "max_qty_per_hr": 4, "start_date": at(1)}],
        TASKRSRC=[assigned(1, "1,5", 100), assigned(1, 1, 20), assigned(2, "4.058E-005", "0.5")],
        PROJCOST=[{"task_id": "A", "target_cost": 7}],
    )
    [activity], [resource] = result.project.activities, result.project.resources
    assert (list(activity.demands), activity.cost) == ([("Smith J (day)", Fraction(5, 2))], Fraction(255, 2))
    assert resource[:2] == ("Smith J (day)", 4)


def test_a_baseline_project_is_no_choice_but_gives_the_baseline(tmp_path):
    projects = [project_row(sum_base_proj_id=2), project_row(2, "Yard - B1", orig_proj_id=1)]
    agreed = task("A", 2, task_id="old", proj_id=2, target_start_date=at(1), target_end_date=at(2, 17))
    project = xlcpm.read(saved(tmp_path, xer([task("A", 5), agreed], PROJECT=projects)))
    assert [(each.baseline.duration, each.baseline.finish.day) for each in project.activities] == [(2, 2)]


def test_one_of_several_projects_with_a_link_between_them(tmp_path):
    other = task("A", 2, task_id="theirs", proj_id=2, early_end_date=at(2, 17))
    link, projects = relation("theirs", "A", days=1, pred_proj_id=2), [project_row(), project_row(2, "Quay")]
    data = xer([task("A", 1), other], [link], PROJECT=projects)
    with pytest.raises(
        xlcpm.InputError, match=r'several projects\. Name one with --project: "Yard" or "Quay"'
    ):
        scheduled(tmp_path, data)
    result = scheduled(tmp_path, data, project="yard")
    assert early(result["A"]) == "04 08 to 04 17" and "Links to other projects" in said(result)


def test_an_absent_project_leaves_its_dates(p6):
    dates = {"external_early_start_date": at(3), "external_late_end_date": at(5, 17)}
    result = p6([task("A", 1, **dates), task("Long", 10)], [relation("gone", "A", pred_proj_id=7)])
    assert (early(result["A"]), late(result["A"])) == ("03 08 to 03 17", "05 08 to 05 17")


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", 'Café "Süd"'),
        ("utf-8", "Кладка 墙"),
        ("utf-16", "Кладка 墙"),
        ("cp1251", "Устройство монолитной фундаментной плиты и кладка наружных стен первого этажа"),
    ],
)
def test_letters(p6, encoding, name):
    data = [task("A", 1, task_name=name.replace('"', '""'))]
    result = p6(data, encoding=encoding)
    assert result["A"].activity.name == name
    assert ("was read as" in said(result)) == (encoding == "cp1251")


def stored(code, day):
    return task(code, 1, early_start_date=at(day), early_end_date=at(day, 17))


def on_a_resource(calendar):
    tables = {"RSRC": [{"rsrc_id": 1, "clndr_id": calendar}], "TASKRSRC": [{"task_id": "A", "rsrc_id": 1}]}
    return {"tasks": [task("A", 1, task_type="TT_Rsrc")], **tables}


LEVELLING = {"options": {"level_keep_sched_date_flag": "N"}, "links": [relation("A", "B")]}


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"tasks": [stored("A", 1) | {"restart_date": at(4)}]}, "levelling is not followed"),
        ({"tasks": [stored("A", 1), stored("B", 4)], **LEVELLING}, "earlier than it showed: B."),
        ({"tasks": [stored("A", 1), stored("B", 2)], **LEVELLING}, ""),
        (on_a_resource(2), "resource-dependent"),
        (on_a_resource(1), ""),
        ({"options": {"sched_retained_logic": "N", "sched_progress_override": "N"}}, "Actual Dates"),
        ({"options": {"sched_open_critical_flag": "Y"}}, "open-ended"),
        (
            {
                "tasks": [task("A", 1), started("B", 2, at(1), 1), task("C", 1)],
                "links": [relation("A", "B"), relation("B", "C", "SS")],
                "options": {"sched_lag_early_start_flag": "N"},
            },
            "It may move: C.",
        ),
    ],
)
def test_what_is_not_modelled_is_named_where_it_may_matter(p6, parts, words):
    warnings = said(p6(**{"tasks": [task("A", 1)]} | parts))
    assert words in warnings and bool(words) == bool(warnings)
