"""Import and Export the whole way: ribbon, VBA, Excel's dialogs for files, Python, and back."""

import pytest

import xlcpm
from tests.exchange.plans import after, all_dates, at, job, mspdi, project_row, relation, saved, task, xer
from tests.support.excel.fixtures import on_mac, on_windows
from xlcpm.commands.templates import template_path

PLAN = xer(
    [task("1.10", 2, early_start_date=at(1), early_end_date=at(2, 17)), task("007", 3, task_name="=1+1")],
    [relation("1.10", "007", days=1)],
)


def press(desktop, label, *answers):
    """Cancel is False. Gives the messages of failures."""
    desktop.app.answers += [answer and str(answer) for answer in answers]
    desktop.click(label)
    assert not desktop.app.answers and not desktop.boxes
    return [text for text, failed in desktop.alerts if failed]


def books(desktop):
    return [book.name for book in desktop.app.workbooks_.books]


def test_import_needs_no_open_workbook_and_what_it_opens_can_be_edited_and_exported(desktop, home):
    source = saved(home, PLAN)
    assert press(desktop, "Import", source) == []
    [(message, _)] = desktop.alerts
    assert message.startswith("Duration: 6 working days") and "early for 1 of 1" in message
    assert books(desktop) == ["plan1"] and desktop.sheet("CPM Schedule").value("B2") == 6
    assert [desktop.sheet("Activities").value(cell) for cell in ("A2", "B2", "A3")] == ["007", "=1+1", "1.10"]

    assert press(desktop, "Export", target := home / "back.xer") == []
    assert desktop.app.status_bar == f"Wrote {target} for P6: 2 activities and 1 link."
    assert all_dates(xlcpm.schedule(xlcpm.read(target))) == all_dates(xlcpm.schedule(xlcpm.read(source)))

    names = [sheet.name for sheet in desktop.app.active_book.sheets_]
    desktop.sheet("Activities").set_value("D2", 10)
    assert press(desktop, "Schedule") == [] and desktop.sheet("CPM Schedule").value("B2") == 13
    assert [sheet.name for sheet in desktop.app.active_book.sheets_] == names


@on_windows
def test_import_asks_for_the_project_until_it_is_one_of_the_file(desktop, home):
    projects = [project_row(), project_row(2, "Quay")]
    source = saved(home, xer([task("A", 1), task("B", 4, proj_id=2)], PROJECT=projects))
    assert press(desktop, "Import", source, "Dock", "quay") == []
    assert desktop.app.questions == ['Which project? Type "Yard" or "Quay".'] * 2
    assert desktop.sheet("CPM Schedule").value("B2") == 4
    assert desktop.app.file_dialogs[0][1].endswith("*.xer;*.xml;*.mpp")


@on_windows
def test_many_projects_fit_the_question(desktop, home):
    projects = [project_row(key, f"Package {key} of the north wing") for key in range(1, 30)]
    source = saved(home, xer([task(key, key, proj_id=key) for key in range(1, 30)], PROJECT=projects))
    assert press(desktop, "Import", source, "Package 29 of the north wing") == []
    assert desktop.sheet("CPM Schedule").value("B2") == 29


@on_mac
def test_a_plan_with_no_schedule_opens_for_mending(desktop, home):
    [message] = press(desktop, "Import", saved(home, mspdi([job(1, 1, after(2)), job(2, 1, after(1))])))
    assert "is imported, but cannot be scheduled" in message and "circle" in message
    assert desktop.sheet("Links").value("A2") == "2"


@pytest.mark.parametrize("data", [PLAN[:-30], None], ids=["cut short", "cancelled"])
def test_nothing_opens_without_a_sound_file(desktop, home, data):
    failures = press(desktop, "Import", saved(home, data) if data else False)
    assert ["is cut short" in text for text in failures] == [True] * bool(data)
    assert books(desktop) == []


@on_windows
def test_export_asks_for_a_missing_start(desktop, home):
    desktop.open(template_path("building"))
    assert press(desktop, "Export", home / "building.xml", "2027-03-01") == []
    assert desktop.app.file_dialogs[0][0] == "building"
    assert xlcpm.schedule(xlcpm.read(home / "building.xml")).duration == 44


def test_export_writes_a_web_page_and_needs_no_start_for_it(desktop, home):
    desktop.open(template_path("building"))
    assert press(desktop, "Export", home / "building.html") == []
    assert "Cast the footings" in (home / "building.html").read_text(encoding="utf-8")


@on_mac
def test_export_asks_for_the_program_where_the_dialog_cannot(desktop, home):
    desktop.open(template_path("update"))
    assert press(desktop, "Export", home / "week 2.xlsx", "Word", "MS Project") == []
    assert [path.name for path in home.glob("week*")] == ["week 2.xml"]


@on_windows
def test_export_leaves_an_original_alone(desktop, home):
    desktop.open(template_path("update"))
    [message] = press(desktop, "Export", source := saved(home, PLAN))
    assert "stays as it is" in message and source.read_bytes() == PLAN
