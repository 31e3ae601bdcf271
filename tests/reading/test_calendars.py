"""Settings, Calendars and Holidays, and the flags that stand in for them."""

from datetime import date, datetime

import pytest

from tests.reading.tables import error, errors, read, warnings
from xlcpm.reading.values.weeks import read_country, read_weekdays

PLAN = "ID|Duration|Predecessors\nA|2|"
START = "2027-03-01"


def march(*days):
    return {date(2027, 3, day) for day in days}


def by_name(project):
    return {calendar.name: calendar for calendar in project.calendars}


def test_settings_and_the_flags_that_win_over_them():
    settings = {
        "Settings": "Setting|Value\nStart|1 Mar 2027\nhours per day|10\nDeadline|30\nBudget|$5,000\nHorizon|"
    }
    project = read(PLAN, settings, deadline=datetime(2027, 5, 1))
    assert (project.start, project.hours_per_day, project.budget) == (date(2027, 3, 1), 10, 5000)
    assert (project.deadline, project.horizon) == (date(2027, 5, 1), None)
    assert {name: cell.address for name, cell in project.inputs.items()} == {
        "start": "B2",
        "hours_per_day": "B3",
        "budget": "B5",
    }


@pytest.mark.parametrize(
    ("table", "sheets"),
    [
        (PLAN, {"Settings": f"Start date:|{START}"}),
        (PLAN, {"Einstellungen": f"Einstellung|Wert\nProjektstart|{START}"}),
        (f"Setting|Value\nStart|{START}\n\n{PLAN}", {}),
    ],
)
def test_settings_are_found_by_name_or_by_header(table, sheets):
    assert read(table, sheets).start == date(2027, 3, 1)


def test_settings_that_are_unknown_misspelt_or_given_twice():
    assert '"Client" is not a setting' in warnings(read(PLAN, {"Settings": "Setting|Value\nClient|Ann"}))
    assert 'Did you mean "Deadline"?' in error(PLAN, {"Settings": "Setting|Value\nDedline|5"})
    assert "set twice" in error(PLAN, {"Settings": "Setting|Value\nBudget|5\nBudget|6"})


@pytest.mark.parametrize(
    ("option", "value"),
    [
        *(
            ("start", "soon"),
            ("start", "01/02/2027"),
            ("hours_per_day", "25"),
            ("hours_per_day", 0),
            ("budget", "lots"),
        ),
        *(
            ("deadline", START),
            ("horizon", "-1"),
            ("calendar", "Night"),
            ("calendar", "Standard"),
            ("date_order", "x"),
        ),
        *(("working_days", "Mon-Fri"), ("pattern", "000"), ("pattern", "12"), ("country", "US")),
    ],
)
def test_a_problem_in_a_flag_names_the_flag(option, value):
    assert error(PLAN, **{option: value}).startswith(f"--{option.replace('_', '-')}: ")


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon-Fri", "01234"),
        ("Sun-Thu", "01236"),
        ("Mon, Wed, Sat", "025"),
        ("monday to wednesday and friday", "0124"),
        ("Mo–Do", "0123"),
        ("de segunda-feira a sexta-feira", "01234"),
        ("пн-сб", "012345"),
        ("周一至周五", "01234"),
        ("月～金", "01234"),
        ("every day", "0123456"),
    ],
)
def test_weekdays(text, days):
    assert read_weekdays(text) == set(map(int, days))


def test_countries():
    assert [read_country(text) for text in ("us", "DE-by", "Germany", "DEU")] == ["US", "DE-BY", "DE", "DE"]


def test_calendars_and_their_holidays():
    sheets = {
        "Calendars": [
            ["Calendar", "Working days", "Pattern", "Country"],
            ["Site", "Mon-Sat", None, "de"],
            ["Rig", None, 11110000.0],
        ],
        "Holidays": "Date|Until|Calendar|Working\n2027-03-02|2027-03-03||\n"
        "2027-03-10||site|\n2027-03-07||Site|yes",
    }
    project = read(
        "ID|Duration|Calendar\nA|1|RIG\nB|1|standard\nC|1|None", sheets, start=START, calendar="site"
    )
    assert ([a.calendar for a in project.activities], project.calendar) == (["Rig", "Standard", None], "Site")
    site, rig, standard = (by_name(project)[name] for name in ("Site", "Rig", "Standard"))
    assert (site.weekdays, site.country, rig.pattern) == (set(range(6)), "DE", "11110000")
    assert (site.days_off, site.extra_days) == (march(2, 3, 10), march(7))
    assert rig.days_off == standard.days_off == march(2, 3)


@pytest.mark.parametrize(
    "holidays",
    [
        [[datetime(2027, 3, 2)], [None], [46449.0]],
        [[date(2027, 3, 2), date(2027, 3, 3)]],
        "Fair|2027-03-02\nHoliday|2027-03-03",
        "Holidays\n2027-03-02\n2027-03-03",
        "Holidays\n\nName|Date\nFair|2027-03-02\nFeast|2027-03-03",
    ],
)
def test_holidays_with_or_without_a_header(holidays):
    assert by_name(read(PLAN, {"Holidays": holidays}, start=START))["Standard"].days_off == march(2, 3)


def test_flags_change_the_default_calendar():
    project = read(
        PLAN,
        start=START,
        working_days="Sun-Thu",
        country="IL",
        holidays=["2027-03-02", "2027-03-08..2027-03-09"],
    )
    calendar = by_name(project)[project.default_calendar]
    assert (calendar.weekdays, calendar.country, calendar.days_off) == ({6, 0, 1, 2, 3}, "IL", march(2, 8, 9))


def test_a_pattern_needs_no_start_date():
    project = read(PLAN, pattern="110")
    assert by_name(project)[project.default_calendar].pattern == "110"


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        ("Site|none||", "B2", "no working day"),
        ("Site||0000|", "C2", "no working day"),
        ("Site|||", "A2", "no working day"),
        ("Site|Mon-Fry||", "B2", "not a list of weekdays"),
        ("Site|Ma-Do||", "B2", "different languages"),
        ("Site|Mon-Fri|110|", "C2", "either"),
        ("Site|Mon-Fri||XX", "D2", 'no country "XX"'),
        ("Site|Mon-Fri||DE-XX", "D2", "BY"),
        ("Elapsed|Mon-Fri||", "A2", "built in"),
        ("|Mon-Fri||", "A2", "no name"),
        ("Site|Mon||\nSITE|Tue||", "A3", "Calendars!A2"),
    ],
)
def test_bad_calendars(row, cell, words):
    message = error(PLAN, {"Calendars": f"Calendar|Working days|Pattern|Country\n{row}"}, start=START)
    assert message.startswith(f"Calendars!{cell}: ")
    assert words in message


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        ("soon||", "A2"),
        ("2027-03-05|2027-03-01|", "B2"),
        ("2027-03-05|9999-01-01|", "B2"),
        ("2027-03-05||Night", "C2"),
        ("|2027-03-05|", "A2"),
    ],
)
def test_bad_holidays(row, cell):
    assert error(PLAN, {"Holidays": f"Date|Until|Calendar\n{row}"}, start=START).startswith(
        f"Holidays!{cell}: "
    )


def test_an_unknown_calendar_is_named_with_the_nearest():
    message = error("ID|Duration|Calendar\nA|1|Sight", {"Calendars": "Calendar|Pattern\nNight|10"})
    assert message.startswith('Plan!C2: no calendar "Sight"')
    assert 'Did you mean "Night"?' in message


def test_all_that_needs_a_start_date_says_so():
    sheets = {"Calendars": "Calendar|Working days\nSite|Mon-Fri", "Holidays": "Date\n2027-03-02\n2027-03-03"}
    found = errors("ID|Duration|Deadline\nA|1|2027-04-01", sheets)
    assert [each.split(":")[0] for each in found] == ["Calendars!B2", "Holidays!A2", "Plan!C2"]
    assert all("--start" in each for each in found)


@pytest.mark.parametrize(
    ("beside", "sheets", "warning"),
    [
        ("Holidays", {}, "Plan!D1: these holidays are not read"),
        (
            "Seen",
            {"Site holidays 2027": "Date\n2027-03-02"},
            'The holidays on the sheet "Site holidays 2027"',
        ),
        ("Seen", {"Holidays": "Date|Days\n2027-03-02|3"}, "Holidays!B1: this column is not read"),
        (
            "Seen",
            {"Holidays": "Date|Half day\n2027-03-02|x\n2027-03-03|"},
            "Holidays!B1: these marks are not",
        ),
        ("Seen", {"Holidays": "Date|Repeats\n2027-03-02|monthly"}, 'Holidays!B2: "monthly" is neither'),
        ("Seen", {"Holidays": "Date||Date\n2027-03-02||2028-03-02"}, "Holidays!C1: this column is not read"),
        (
            "Seen",
            {"Calendars": "Calendar|Days|Hours per day\nSite|Mon-Sat|10"},
            "Calendars!C1: this column is not read",
        ),
    ],
)
def test_days_off_and_hours_that_are_not_read_get_a_warning(beside, sheets, warning):
    project = read(f"ID|Duration||{beside}\nA|2||2027-03-02", sheets, start="2027-03-01")
    assert warnings(project).startswith(warning)


def test_a_column_of_weekdays_may_stand_before_the_dates_of_holidays():
    project = read("ID|Duration\nA|2", {"Bank holidays": "Day|Date\nTuesday|2027-03-02"}, start="2027-03-01")
    assert (project.calendars[0].days_off, warnings(project)) == ({date(2027, 3, 2)}, "")


def test_a_recurring_holiday_comes_every_year():
    listed = "Date|Until|Recurring\n2030-12-31|2031-01-01|yes\n2024-02-29||yearly\n2027-05-03||no\n||no"
    project = read(PLAN, {"Holidays": listed}, start=START)
    found = {str(day) for day in project.calendars[0].days_off if day.year in (2027, 2028)}
    assert found == {"2027-01-01", "2027-05-03", "2027-12-31", "2028-01-01", "2028-02-29", "2028-12-31"}
    assert warnings(project) == ""


def test_a_country_with_another_weekend_is_named_until_the_week_is_chosen():
    assert warnings(read(PLAN, start=START, country="IL")) == (
        "IL works Sun-Thu, but a country sets only the holidays. "
        'Give --working-days "Sun-Thu" (in Settings: "Working days"), or name your own week.'
    )
    table = {"Calendars": "Calendar|Working days|Country\nHaifa||IL\nOffice|Mon-Fri|IL\nLyon||FR"}
    (warning,) = read(PLAN, table, start=START).warnings
    assert str(warning).startswith("Calendars!A2: IL works Sun-Thu")
    assert warnings(read(PLAN, start=START, country="IL", working_days="Mon-Fri")) == ""
