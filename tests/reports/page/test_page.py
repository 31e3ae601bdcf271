"""The web page, used as its reader would use it."""

import json
import random
import re
from dataclasses import replace
from datetime import date

import pytest

from tests.support.data import CASES, PUBLIC, ROOT, needs_public_data
from xlcpm import read
from xlcpm.engine import schedule
from xlcpm.model import Activity, Group, Link, Project
from xlcpm.model.resources import Demand
from xlcpm.reports.page import page

UPDATE = ROOT / "workbook_templates" / "update.xlsx"

HOUSE = Project(
    [
        Activity("A", 3, "Dig", level=1, cost=987_654),
        Activity("B", 1, "Fence", level=1),
        Activity("C", 4, "Walls", level=1, demands=[Demand("Mason")]),
        Activity("D", 2, "Drains", level=1),
        Activity("E", 1, "Gate", level=1),
        Activity("F", 0, "Open"),
    ],
    [Link("G1", "C"), Link("B", "D"), Link("D", "E", "FF", 1), Link("C", "F"), Link("E", "F")],
    groups=[Group("G1", "Ground", members="AB"), Group("G2", "Build", members="CDE")],
    start=date(2027, 3, 1),
    name="Mill Lane",
)


def names(window, which=""):
    return window.locator(f"#rows .row{which} .name").all_inner_texts()


def row_of(window, name):
    return window.locator("#rows .row").filter(has=window.get_by_text(name, exact=True))


def marks_of(window, name, kind="bar"):
    return window.locator(f'#rows g[data-row="{row_of(window, name).get_attribute("data-row")}"] .{kind}')


def edges(element):
    frame = element.evaluate("element => element.getBoundingClientRect().toJSON()")
    return pytest.approx(frame["left"], abs=1.1), pytest.approx(frame["right"], abs=1.1)


def heading(window, words):
    """The left and right edge of a heading in the timescale's lower row."""
    frame = window.locator("#head .lower div").filter(has_text=re.compile(f"^{words}$")).bounding_box()
    return frame["x"], frame["x"] + frame["width"]


def cut_texts(window, within):
    script = (
        "all => all.filter(e => e.scrollHeight > e.clientHeight + 2 || e.scrollWidth > e.clientWidth + 1)"
    )
    return window.locator(f"{within} :is(.cell, .words)").evaluate_all(f"{script}.map(e => e.textContent)")


def long_plan(size):
    activities = [Activity(f"T{n}", 1 + n % 3, f"Task {n}", level=1) for n in range(size)]
    groups = [
        Group(f"P{n}", f"Phase {n}", members=[a.id for a in activities[n : n + 50]])
        for n in range(0, size, 50)
    ]
    links = [Link(f"T{n}", f"T{n + 2}") for n in range(size - 2)]
    return Project(activities, links, groups=groups, start=date(2027, 3, 1))


def test_the_file_holds_no_address_and_no_cost():
    text = page(schedule(HOUSE))
    assert set(re.findall(r"\w+://[^\s\"']+", text)) == {"http://www.w3.org/2000/svg"}
    assert "default-src 'none'" in text and "unsafe" not in text
    assert "987" not in re.search(r'id="plan">(.*?)</script>', text)[1]


@pytest.mark.parametrize("seed", range(10))
def test_the_drivers_are_the_predecessors_that_finish_last(seed):
    rng = random.Random(seed)
    activities = [Activity(f"T{n}", rng.randint(1, 3)) for n in range(15)]
    before = [rng.sample(range(n), min(n, rng.randint(0, 3))) for n in range(15)]
    finishes, expected = [], []
    for activity, others in zip(activities, before, strict=True):
        start = max((finishes[n] for n in others), default=0)
        expected.append(sorted(n for n in others if finishes[n] == start))
        finishes.append(start + activity.duration)
    links = [Link(f"T{other}", f"T{n}") for n, others in enumerate(before) for other in others]
    text = page(schedule(Project(activities, links)))
    rows = json.loads(re.search(r'id="plan">(.*?)</script>', text)[1])["rows"]
    assert [row.get("drivers", []) for row in rows] == expected


def test_it_shows_the_plan_and_each_bar_stands_under_its_dates(show):
    window = show(HOUSE)
    assert window.inner_text("h1") == "Mill Lane"
    assert window.inner_text("#headline").startswith("Duration: 7 working days, from Mon 1 Mar 2027 to Tue 9")
    cells = row_of(window, "Walls").locator(".cells > *").all_inner_texts()
    assert cells == ["●", "C", "Walls", "4", "4 Mar 27", "9 Mar 27", "0", "Mason"]
    assert edges(marks_of(window, "Walls")) == (heading(window, 4)[0], heading(window, 9)[1])
    assert edges(window.locator("#rows .day-off")) == (heading(window, 6)[0], heading(window, 7)[1])
    assert names(window, ".critical-row") == ["Dig", "Walls", "Open"]
    assert [marks_of(window, name, "stripes").count() for name in ("Walls", "Drains")] == [1, 0]
    assert window.locator("#rows .link").count() == 5


def test_progress_baseline_and_status_date_are_drawn_and_explained(show):
    window = show(read(UPDATE))
    assert edges(marks_of(window, "Pipework", "done")) == (heading(window, 5)[0], heading(window, 9)[1])
    assert edges(marks_of(window, "Pipework", "baseline")) == (heading(window, 4)[0], heading(window, 9)[1])
    assert edges(window.locator("#rows .status-line")) == (heading(window, 9)[1],) * 2
    key = set(window.locator("#key li").all_inner_texts())
    assert key >= {"Done", "Baseline", "Status date"} and "Summary" not in key
    marks_of(window, "Strip out").click()
    assert "No link drives it. It is finished." in window.inner_text("#about")


def test_a_click_on_a_bar_traces_what_drives_it(show):
    window = show(HOUSE)
    marks_of(window, "Open").click()
    assert names(window, ".in-trace") == ["Dig", "Walls", "Open"]
    assert window.locator("#chain bdi").all_inner_texts() == ["● C Walls", "● A Dig"]
    assert window.locator("#rows .link.traced").count() == 2
    marks_of(window, "Gate").click()
    assert names(window, ".in-trace") == ["Fence", "Drains", "Gate"]
    window.check("#trace-only")
    assert names(window) == ["Ground", "Fence", "Build", "Drains", "Gate"]
    window.click("#close")
    assert (len(names(window)), names(window, ".in-trace"), window.is_visible("#panel")) == (8, [], False)


def test_a_row_that_no_link_drives_says_what_holds_it(show):
    activities = [Activity("A", 1), Activity("B", 1, not_before=date(2027, 3, 10))]
    window = show(Project(activities, [Link("A", "B")], start=date(2027, 2, 28)))
    for name, words in (("A", "It starts when the project does."), ("B", "A set date")):
        marks_of(window, name).click()
        assert f"No link drives it. {words}" in window.inner_text("#about")


def test_summaries_fold_and_a_trace_finds_its_way_into_them(show):
    window = show(HOUSE)
    row_of(window, "Ground").locator(".twisty").click()
    assert names(window) == ["Ground", "Build", "Walls", "Drains", "Gate", "Open"]
    window.click("#fold")
    assert names(window) == ["Ground", "Build", "Open"]
    marks_of(window, "Open").click()
    assert names(window, ".in-trace") == ["Ground", "Build", "Open"]
    window.get_by_role("button", name="A Dig").click()
    assert names(window) == ["Ground", "Dig", "Fence", "Build", "Open"]
    window.click("#unfold")
    assert len(names(window)) == 8


def test_the_keyboard_does_all_that_the_mouse_does(show):
    window = show(HOUSE)

    def press(*keys):
        for key in keys:
            window.press("#chart", key)
        return window.inner_text(f"#{window.get_attribute('#chart', 'aria-activedescendant')} .name")

    assert press("ArrowDown", "ArrowDown", "ArrowLeft") == "Ground"
    assert press("ArrowLeft", "ArrowDown") == "Build"
    assert press("Home", "ArrowRight", "ArrowDown") == "Dig"
    assert press("End", "Enter") == "Open" and names(window, ".in-trace") == ["Dig", "Walls", "Open"]
    assert press("Escape") == "Open" and names(window, ".in-trace") == []


def test_rows_are_found_by_name_or_owner_and_by_being_critical(show):
    window = show(HOUSE)
    window.click("#fold")
    window.fill("#find", "MASON")
    assert names(window) == ["Build", "Walls"]
    window.fill("#find", "nothing of the kind")
    assert (names(window), window.inner_text("#count")) == ([], "0 of 8 rows")
    window.fill("#find", "")
    window.check("#critical-only")
    assert names(window) == ["Ground", "Dig", "Build", "Walls", "Open"]


def test_names_stay_text(show, browser):
    name = "</script></noscript></title><b id=made>$plan &amp; \"'<!--"
    activity = Activity(name, 1, name + "\x00\ud800", demands=[Demand(name)])
    project = Project([activity, Activity("B", 1, "Next")], [Link(name, "B")], name=name)
    window = show(project)
    marks_of(window, "Next").click()
    assert (window.inner_text("h1"), names(window)[0]) == (name, name)
    assert name in window.title() and name in window.inner_text("#chain")
    assert window.locator("#made").count() == 0

    preview = browser.new_page(java_script_enabled=False)
    preview.goto(window.url)
    assert preview.is_visible("noscript > svg") and not preview.is_visible("#tools")
    assert "Next" in preview.text_content("noscript") and preview.locator("#made").count() == 0
    preview.close()


def test_the_policy_lets_no_other_script_run(show):
    window = show(HOUSE)
    window.evaluate("document.body.append(html('script', '', 'document.title = 1'))")
    assert window.title().startswith("Mill Lane")
    assert "Content Security Policy" in show.faults.pop()


def test_a_plan_without_dates_has_a_scale_of_numbers(show):
    window = show(read(CASES / "building.csv"))
    assert window.inner_text("#head .upper") == "Days from the start"
    assert edges(marks_of(window, "D")) == (heading(window, 16)[0], heading(window, 22)[0])
    assert edges(marks_of(window, "D", "float")) == (heading(window, 22)[0], heading(window, 26)[0])


def test_an_event_network_is_traced_along_its_arcs(show):
    links = [Link("1", "2", lag=2), Link("1", "3", lag=1), Link("3", "2", lag=0), Link("2", "4", lag=1)]
    window = show(Project([Activity(id_, 0) for id_ in "1234"], links, event_network=True))
    marks_of(window, "2→4").click()
    assert names(window, ".in-trace") == ["1→2", "2→4"]


def test_zooming_refines_the_timescale_and_the_names_stay_in_view(show):
    window = show(replace(long_plan(300), start=date(2027, 11, 17)))
    assert window.locator("#head .lower div").all_inner_texts()[:3] == ["Nov", "Dec", "Jan"]
    before = names(window)[0], window.locator("#rows .name").first.bounding_box()["x"]
    for _ in range(3):
        window.click("#zoom-in")
    assert window.locator("#head .lower div").all_inner_texts()[3:6] == ["22", "29", "6"]  # Mondays
    window.press("#chart", "End")
    assert window.evaluate("chart.scrollLeft") > 1000 and names(window)[0] != before[0]
    assert window.locator("#rows .name").last.bounding_box()["x"] == before[1]
    assert window.locator("#head").bounding_box()["y"] == window.locator("#chart").bounding_box()["y"] + 1


def test_a_large_plan_draws_only_the_rows_near_the_view(show):
    window = show(long_plan(4000))
    window.evaluate("chart.scrollTop = chart.scrollHeight")
    marks_of(window, "Task 3999").click(force=True)
    assert "leads back through 1,999 activities" in window.inner_text("#about")
    assert window.locator("*").count() < 3000


def test_a_print_has_each_shown_row_once_and_a_timescale_on_each_page(show):
    window = show(long_plan(150))
    row_of(window, "Phase 0").locator(".twisty").click()
    pages = [
        len(
            re.findall(rb"/Type /Page\b", window.pdf(format=paper, landscape=True, prefer_css_page_size=True))
        )
        for paper in ("A4", "Letter")
    ]
    window.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert pages == [window.locator(".leaf .axis").count()] * 2 == [window.locator(".leaf .key").count()] * 2
    printed = window.locator(".leaf .row .name").all_text_contents()
    assert printed[:3] == ["Phase 0", "Phase 50", "Task 50"] and len(set(printed)) == len(printed) == 103


@needs_public_data
@pytest.mark.parametrize(
    ("name", "width"), [("exchange/airport.xer", 1300), ("real/adielrum__Task_Table.csv", 400)]
)
def test_no_text_of_a_real_plan_is_cut(show, name, width):
    window = show(read(PUBLIC / name), width)
    assert cut_texts(window, "#chart") == [] and window.evaluate("chart.scrollWidth == chart.clientWidth")
    window.evaluate("dispatchEvent(new Event('beforeprint')); paper.classList.add('measuring')")
    assert window.locator(".leaf .row").count() > 60 and cut_texts(window, "#paper") == []


@pytest.mark.parametrize(("size", "others"), [(400, "and 397 more"), (401, "and over 397 more")])
def test_a_trace_says_when_it_leaves_drivers_out(show, size, others):
    before = [Activity(f"T{n}", 1) for n in range(size)]
    activities = [Activity("Z", 1, "Open"), Activity("Y", 1, "Test"), *before]
    window = show(Project(activities, [Link("Y", "Z"), *(Link(each.id, "Y") for each in before)]))
    for name in ("Open", "Test"):
        row_of(window, name).locator(".name").click()
        about = window.locator("#about").inner_text()
        assert ("only the first 400 drivers of “Y Test”" in about) == (size > 400)
    assert others in about
