"""The risk register, estimates beside a duration, and the settings of a simulation."""

from fractions import Fraction

import pytest

from tests.reading.tables import durations, read

PLAN = "ID|Name|Duration|Predecessors\nA|Dig, and fill|10|\nB|Pour|5|A"
HEADS = "Risk|Chance|Activities|Optimistic|Most likely|Pessimistic|Cost"
BESIDE = "ID|Duration|Predecessors|Optimistic|Most likely|Pessimistic"


def register(*rows, heads=HEADS):
    return read(PLAN, {"Risks": "\n".join([heads, *rows])})


def faults(project):
    """They wait for a simulation, and trouble no other job."""
    assert not project.warnings
    return [str(each) for each in (*project.reservations.errors, *project.reservations.warnings)]


def test_a_register():
    project = register(
        "Weather|||||",
        "Rain|30%|A, B|1|2|1w|1,200.50",
        "Rock|0.05|Dig, and fill||4||",
        "Prices|100%|||||500",
        "Total||||||1,700.50",
    )
    assert [(r.name, r.chance, list(r.activities), r.delay, r.cost) for r in project.risks] == [
        ("Rain", Fraction(3, 10), ["A", "B"], (1, 2, 5), Fraction(2401, 2)),
        ("Rock", Fraction(1, 20), ["A"], (4, 4, 4), 0),
        ("Prices", 1, [], (0, 0, 0), 500),
    ]
    assert not faults(project) and durations(project) == {"A": 10, "B": 5}


@pytest.mark.parametrize(
    ("header", "typed", "percents"),
    [
        ("Chance", ["0.3", "1", "0"], [30, 100, 0]),
        ("Probability", ["30", "1", "5%"], [30, 1, 5]),
        ("Chance (%)", ["3", "1"], [3, 1]),
    ],
)
def test_bare_chances_are_read_alike(header, typed, percents):
    project = register(*(f"R|{each}|A|1|2|3" for each in typed), heads=HEADS.replace("Chance", header))
    assert [100 * risk.chance for risk in project.risks] == percents and not faults(project)


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (["R|130%|A|1|2|3"], 'Risks!B2: "130%" is not a chance'),
        (["R|-5%|A|1|2|3"], 'Risks!B2: "-5%" is not a chance'),
        (["R|High|A|1|2|3"], 'Risks!B2: "High" is not a chance'),
        (["R|3|A|1|2|3"], 'Risks!B2: "3" could be a share, a percentage or a score'),
        (["R|30|A|1|2|3", "S|0.3|A|1|2|3"], 'Risks!B3: "0.3" could be a share'),
        (["R||A|1|2|3"], "Risks!B2: this risk has no chance"),
        (["R|30%|A, Z|1|2|3"], 'Risks!C2: no activity "Z"'),
        (["R|30%||1|2|3"], "Risks!C2: this risk delays nothing"),
        (["R|30%|A|3|2|1"], "Risks!E2: the estimates 3, 2 and 1 are out of order"),
        (["R|30%|A|1||3"], "Risks!E2: the estimate under Most likely is missing"),
        (["R|30%|A|1|2|3|lots"], 'Risks!G2: "lots" is not an amount'),
    ],
)
def test_a_bad_risk_is_told_with_its_cell(rows, fault):
    (found,) = faults(register(*rows))
    assert found.startswith(fault)


@pytest.mark.parametrize(
    ("heads", "row", "words"),
    [
        ("Risk|Likelihood|Impact|Owner", "Rain|High|Low|Site", 'The sheet "Risks" is not read'),
        ("Risk|Chance|Activities|Effect|Cost", "Rain|30%|A|5|100", "Risks!C1: these risks delay nothing"),
    ],
)
def test_what_is_not_read_is_told(heads, row, words):
    (found,) = faults(register(row, heads=heads))
    assert found.startswith(words)


def test_estimates_beside_a_duration_leave_the_schedule_alone():
    project = read(f"{BESIDE}\nA|10||8|11|20\nB|5|A\nC|4|B|3||9")
    assert durations(project) == {"A": 10, "B": 5, "C": 4} and not faults(project)
    assert [activity.estimates for activity in project.activities] == [(8, 11, 20), None, (3, 4, 9)]


def test_estimates_count_in_the_unit_of_the_durations():
    project = read(f"{BESIDE.replace('Duration', 'Duration (weeks)')}\nA|2||1|2|18d", start="2027-03-01")
    assert project.activities[0].estimates == (5, 10, 18)


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("A|10||12|10|20", "Plan!E2: the estimates 12, 10 and 20 are out of order"),
        ("A|10||8|10|", "Plan!F2: the estimate under Pessimistic is missing"),
        ("A|10||soon|10|20", 'Plan!D2: "soon"'),
        ("A|40||8|10|20", "Plan!F2: the duration of 40 lies outside its estimates, 8 to 20"),
    ],
)
def test_bad_estimates_beside_a_duration(row, fault):
    (found,) = faults(read(f"{BESIDE}\n{row}\nB|5|A|4|5|6"))
    assert found.startswith(fault)


def test_a_summary_has_neither_estimates_nor_risks():
    plan = "WBS|Name|Duration|Predecessors|Optimistic|Most likely|Pessimistic\n1|Shell|||5|7|9\n"
    plan += "1.1|Dig|3|\n1.2|Pour|4|1.1"
    error, warning = faults(read(plan, {"Risks": f"{HEADS}\nR|30%|Shell|1|2|3"}))
    assert error.startswith('Risks!C2: "Shell" is a summary')
    assert warning.startswith("Plan!E2: a summary's estimates are not used")
    assert not faults(read(plan + "|2|4|6")), "These may be the sums of those below."


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [
        ("runs", "2,500", 2500),
        ("runs", "10.000", 10_000),
        ("seed", "7", 7),
        ("spread", "-10% to +30%", (-10, 30)),
        ("correlation", "50%", Fraction(1, 2)),
        ("distribution", "Triangular", "triangular"),
    ],
)
def test_a_setting_or_its_flag(name, typed, value):
    for project in (read(PLAN, {"Settings": f"Setting|Value\n{name}|{typed}"}), read(PLAN, **{name: typed})):
        assert getattr(project.sampling, name) == value
