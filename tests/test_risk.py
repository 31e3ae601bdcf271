"""`xlcpm risk`: its JSON, its refusals, and its sheet."""

import openpyxl
import pytest

import xlcpm as api
from tests.support.audit import assert_sound
from tests.support.command import xlcpm
from xlcpm.commands.table import COMMANDS
from xlcpm.commands.templates import TEMPLATES, template_path
from xlcpm.hosts.files import open_book
from xlcpm.model.options import Options

SHOP = template_path("risk")
ESTIMATES = "ID,Name,Optimistic,Most likely,Pessimistic,Predecessors\n"


@pytest.fixture
def table(tmp_path):
    def table(text):
        (path := tmp_path / "plan.csv").write_text(text, encoding="utf-8")
        return path

    return table


def test_the_json_is_what_the_api_gives():
    data = xlcpm("risk", SHOP, "--json", "--runs", 500, "--seed", 3).json
    simulation = api.simulate(api.read(SHOP), runs=500, seed=3)
    shares = {"10": 0.1, "50": 0.5, "80": 0.8, "90": 0.9}
    assert (data["runs"], data["target"], data["chance"]) == (500, "2027-05-28", simulation.chance)
    assert data["mean"] == pytest.approx(simulation.finish.mean)
    assert data["percentiles"] == pytest.approx({p: simulation.finish.duration(s) for p, s in shares.items()})
    assert data["dates"] == {p: str(simulation.finish.date(share)) for p, share in shares.items()}
    assert data["joint_chance"] < min(data["chance"], data["budget_chance"])
    assert [each["id"] for each in data["activities"]] == list("ABCDEFGHIJ")
    assert data["activities"][0]["criticality"] == 1 and data["milestones"][0]["id"] == "G"


@pytest.mark.parametrize(
    ("flag", "value"),
    [
        ("--runs", "0"),
        ("--runs", "1000001"),
        ("--runs", "2.5"),
        ("--seed", "x"),
        ("--spread", "30..-10"),
        ("--spread", "-120..0"),
        ("--correlation", "1.5"),
        ("--distribution", "normal"),
    ],
)
def test_a_bad_flag_is_named(flag, value):
    done = xlcpm("risk", SHOP, "--json", flag, value)
    assert (done.status, done.out) == (2, "") and done.err.startswith(f"{flag}: ")


def test_estimates_out_of_order_stop_only_the_simulation(table):
    path = table(f"{ESTIMATES}A,Dig,12,10,20,")
    done = xlcpm("risk", path)
    assert done.status == 2 and "D2: the estimates 12, 10 and 20 are out of order" in done.err
    assert xlcpm("schedule", path, "--json").status == 0


def test_with_nothing_uncertain_it_says_what_to_add(table):
    path = table("ID,Duration,Predecessors\nA,10,\nB,5,A")
    done = xlcpm("risk", path)
    assert done.status == 2 and "Optimistic" in done.err and "--spread -10..30" in done.err
    data = xlcpm("risk", path, "--spread", "0..0", "--json").json
    assert set(data["percentiles"].values()) == {15} and "every run is the same" in data["warnings"][0]


def test_a_chance_that_excel_shows_as_per_cent_is_a_share(tmp_path):
    book = openpyxl.load_workbook(SHOP)
    book["Risks"]["B3"], book["Risks"]["B3"].number_format = 25, "General"
    book.save(path := tmp_path / "shop.xlsx")
    assert [100 * risk.chance for risk in api.read(path).risks] == [15, 25, 20]
    book["Risks"]["B2"] = 15
    book.save(path)
    assert xlcpm("risk", path).err.startswith('Risks!B2: "1500%" is not a chance')


def test_an_overhead_that_cannot_be_read_is_not_taken_for_none(tmp_path):
    book = openpyxl.load_workbook(SHOP)
    book["Settings"].append(["Overhead", "lots"])
    book.save(path := tmp_path / "shop.xlsx")
    assert xlcpm("risk", path).err.startswith('Settings!B6: "lots" is not an amount')


def test_the_progress_bar_fills():
    told = []
    COMMANDS["risk"](open_book(SHOP), Options(runs=20_000), told.append)
    assert [each.count("#") for each in told if each.startswith("Simulating")] == [0, 5, 10, 15]


@pytest.mark.parametrize("flags", [[], ["--start", "2027-12-20"]], ids=["undated", "dated"])
def test_the_sheet(table, tmp_path, flags):
    path = table(f'{ESTIMATES}A,"=1+1 <&>",2,4,30,\nM,Dug,0,0,0,A\nB,Pour,3,5,9,M\nC,Order,1,1,2,')
    done = xlcpm("risk", path, "-o", out := tmp_path / "out.xlsx", "--json", *flags)
    assert_sound(out)
    sheet = openpyxl.load_workbook(out)["CPM Risk"]
    assert f"is {done.json['chance']:.0%}; " in sheet["A2"].value and len(sheet._charts) == 2
    assert not [cell for row in sheet for cell in row if cell.data_type == "f"]
    rows = {row[1]: row[2:] for row in reversed(list(sheet.values))}
    finish = next(row for row in sheet.values if row[0] == "Finish" and row[2])
    shown = [str(each.date()) if flags else each for each in finish[3:7]]
    expected = [*done.json["dates" if flags else "percentiles"].values()]
    assert shown == (expected if flags else pytest.approx(expected, abs=0.001))
    assert rows["=1+1 <&>"][2] == 1 and rows["Order"][2] == 0 and "Dug" in rows

    histogram, tornado = sheet._charts
    in_time, late = (sum(float(p.v) for p in series.val.numRef.numCache.pt) for series in histogram.series)
    assert (in_time, late) == pytest.approx((done.json["chance"], 1 - done.json["chance"]))
    assert [point.v for point in tornado.series[0].cat.strRef.strCache.pt] == ["=1+1 <&>", "Pour"]


def test_what_drives_the_doubt_is_told_apart_and_is_no_mere_companion(table):
    path = table(f"{ESTIMATES}A,Paint,2,4,30,\nB,Paint,3,5,19,A\nC,Order,1,1,2,")
    assert "above all from A Paint and B Paint." in xlcpm("risk", path, "--correlation", 0.8).out


@pytest.mark.parametrize("name", [name for name in TEMPLATES if name not in ("blank", "matrix")])
def test_every_template_can_be_simulated(name, tmp_path):
    flags = "--spread", "-20..5", "--runs", 200, "-o", tmp_path / "out.xlsx"
    done = xlcpm("risk", template_path(name), *flags)
    assert done.status == 0 and done.out.startswith("The chance of keeping the ")
