import math
import random
from datetime import date
from itertools import combinations, pairwise, permutations, product
from xml.etree import ElementTree

from tests.reports.network.looking import assert_tidy, of_kind, scheduled, words
from tests.support.audit import assert_sound
from tests.support.data import CASES
from xlcpm.common.shapes import Box, Cluster, Line
from xlcpm.engine import schedule
from xlcpm.hosts.files import new_workbook
from xlcpm.model import Activity, Calendar, Group, Link, Project
from xlcpm.reports import network
from xlcpm.reports.network.diagram import diagram
from xlcpm.reports.network.ordering import crossings, ordered
from xlcpm.reports.network.selection import MOST_LINKS, MOST_NODES, select


def test_the_papers_example_has_its_figures_and_its_critical_links_doubled():
    picture = diagram(scheduled(CASES / "building.csv"))
    nodes = {group.name: words(group.boxes) for group in of_kind(picture, Cluster)}
    assert nodes["D"] == ["16", "6", "22", "D", "20", "4", "26"]
    assert nodes["E"] == ["16", "4", "20", "● E", "16", "0", "20"]
    doubled = [line for line in of_kind(picture, Line) if line.double]
    assert {line.name for line in doubled} == {f"{a} → {b}" for a, b in pairwise("ABCEFJLN")}
    assert len({y for line in doubled for _, y in line.points}) == 1


def test_the_papers_example_has_no_crossing():
    def side(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    lines = of_kind(diagram(scheduled(CASES / "building.csv")), Line)
    for (a, b), (c, d) in combinations([leg for line in lines for leg in pairwise(line.points)], 2):
        assert side(a, b, c) * side(a, b, d) >= 0 or side(c, d, a) * side(c, d, b) >= 0


def test_links_show_their_type_and_lag_and_a_maximum_is_dashed():
    links = [Link("A", "B"), Link("A", "B", "SS", 2), Link("A", "B", "FF", -1), Link("A", "B", "SF", 0, 30)]
    picture = diagram(schedule(Project([Activity("A", 3), Activity("B", 4)], links)))
    assert words(of_kind(picture, Box))[-3:] == ["SS+2", "FF−1", "SF, max 30"]
    assert sum(line.dashed for line in of_kind(picture, Line)) == 1
    assert len({tuple(line.points) for line in of_kind(picture, Line)}) == 4


def test_events_are_circles_and_maximal_constraints_point_back():
    picture = diagram(scheduled(CASES / "loops.xlsx"))
    assert {box.form for group in of_kind(picture, Cluster) for box in group.boxes} == {"ellipse"}
    assert [line.points[0] > line.points[-1] for line in of_kind(picture, Line) if line.dashed] == [True] * 5


def chain(length, lone=0):
    activities = [Activity(f"T{n}", 1) for n in range(length + lone)]
    return schedule(Project(activities, [Link(f"T{n}", f"T{n + 1}") for n in range(length - 1)]))


def test_past_the_limit_only_the_critical_part_is_shown_and_it_says_so():
    whole, part = diagram(chain(5, MOST_NODES - 5)), diagram(chain(5, MOST_NODES - 4))
    assert (len(of_kind(whole, Cluster)), len(whole.notes)) == (MOST_NODES, 1)
    assert [group.name for group in of_kind(part, Cluster)] == ["T0", "T1", "T2", "T3", "T4"]
    assert part.notes[1].startswith("Only the critical part is shown")


def test_a_long_critical_chain_is_cut_and_folded_to_fill_its_pages():
    picture = diagram(chain(2000))
    assert "the first 300 of the 2,000 critical activities" in picture.notes[1]
    assert len(picture.cuts) < 10
    assert_tidy(picture)


def test_a_dense_network_in_which_all_is_critical_stays_small():
    links = [Link(str(a), str(b), lag=b - a) for a, b in combinations(range(70), 2)]
    picture = diagram(schedule(Project([Activity(str(n), 0) for n in range(70)], links, event_network=True)))
    assert len(links) > MOST_LINKS
    assert {line.name for line in of_kind(picture, Line)} == {f"{n} → {n + 1}" for n in range(69)}
    assert picture.notes[1].endswith("with one critical arc into each.")


def test_orders_come_close_to_the_fewest_crossings_there_are():
    rng, found, least = random.Random(3), 0, 0
    layers = [range(3), range(3, 7), range(7, 10)]
    for _ in range(15):
        edges = [edge for pair in pairwise(layers) for edge in product(*pair) if rng.random() < 0.5]
        after = [[b for a, b in edges if a == slot] for slot in range(10)]
        before = [[a for a, b in edges if b == slot] for slot in range(10)]

        def count(order, edges=edges):
            at = {slot: (depth, place) for depth, row in enumerate(order) for place, slot in enumerate(row)}
            return sum(
                at[a][0] == at[c][0] and at[a] < at[c] and at[b] > at[d]
                for (a, b), (c, d) in permutations(edges, 2)
            )

        order = ordered(layers, before, after, rounds=24)
        assert crossings(order, after) == count(order)
        found += count(order)
        least += min(map(count, product(*map(permutations, layers))))
    assert least <= found <= math.ceil(1.15 * least)


def test_sheet_and_svg_are_sound_whatever_the_names(tmp_path):
    name = '<b>&"\x00\ud800'
    activities = [Activity(name, 1, name * 500), Activity("B", 2)]
    phases = [Group("P", name * 500, members=[name]), Group("Q", members=["B"])]
    result = schedule(Project(activities, [Link(name, "B", "SS", 1)], groups=phases, name=name))
    path = tmp_path / "network.xlsx"
    path.write_bytes(new_workbook([network.sheet(result)]))
    assert_sound(path)
    assert '● <b>&"' in ElementTree.fromstring(network.svg(result).encode()).itertext()


def test_the_key_explains_a_critical_path_that_has_float():
    def is_explained(calendar):
        activities = [Activity("A", 1), Activity("B", 1, calendar=calendar)]
        project = Project(
            activities, [Link("A", "B")], date(2027, 3, 1), [Calendar("Weekends", frozenset({5, 6}))]
        )
        return "although they have float" in " ".join(words(of_kind(diagram(schedule(project)), Box)))

    assert (is_explained("Weekends"), is_explained(None)) == (True, False)


def test_a_link_that_is_also_stated_for_the_summary_is_one_arrow():
    links = [Link("A", "B"), Link("A", "G"), Link("A", "B", "SS", 1)]
    project = Project([Activity("A", 2), Activity("B", 1, level=1)], links, groups=[Group("G", members="B")])
    assert sorted(arrow.label for arrow in select(schedule(project)).arrows) == ["", "SS+1"]
