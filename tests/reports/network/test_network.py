import math
import random
from datetime import date
from itertools import combinations, pairwise, permutations, product
from xml.etree import ElementTree

import pytest

from tests.support.audit import assert_sound
from tests.support.data import CASES, PUBLIC, needs_public_data
from xlcpm.common.shapes import Box, Cluster, Line, bounds
from xlcpm.engine import schedule
from xlcpm.hosts.files import new_workbook, open_book
from xlcpm.model import Activity, Link, Project
from xlcpm.model.options import Options
from xlcpm.reading import read_project
from xlcpm.reports import network
from xlcpm.reports.network.diagram import diagram
from xlcpm.reports.network.ordering import crossings, ordered
from xlcpm.reports.network.selection import MOST_LINKS, MOST_NODES


def scheduled(path, **options):
    return schedule(read_project(open_book(path), Options(**options)))


def of_kind(picture, kind):
    return [s for s in picture.shapes if isinstance(s, kind) and getattr(s, "name", "") != "Key"]


def words(boxes):
    return [text.text for box in boxes for text in box.texts]


def passes_through(start, end, box):
    """Whether a stretch of line enters a box or a circle by more than a hair."""
    if box.form == "ellipse":
        a, b = (complex(x - box.x - box.width / 2, y - box.y - box.height / 2) for x, y in (start, end))
        return abs(a + (b - a) * min(1, max(0, (-a / (b - a)).real))) < box.width / 2 - 0.1
    first, last = 0, 1
    for a, b, low, size in zip(start, end, box[:2], box[2:4], strict=True):
        enters, leaves = sorted((edge - a) / (b - a or 1e-12) for edge in (low + 0.1, low + size - 0.1))
        first, last = max(first, enters), min(last, leaves)
    return first < last


def assert_tidy(picture):
    nodes = {group.name: group for group in of_kind(picture, Cluster)}
    boxes = [g.boxes[0] if len(g.boxes) == 1 else bounds(g) for g in nodes.values()] + of_kind(picture, Box)
    for a, b in combinations(boxes, 2):
        assert a.x + a.width <= b.x or b.x + b.width <= a.x or a.y + a.height <= b.y or b.y + b.height <= a.y
    for frame in map(bounds, picture.shapes):
        assert 0 <= frame.x <= picture.width - frame.width and 0 <= frame.y <= picture.height - frame.height
    for line in of_kind(picture, Line):
        for leg, box in product(pairwise(line.points), boxes):
            assert not passes_through(*leg, box), (line.name, box)
        for name, (x, y) in zip(line.name.split(" → "), (line.points[0], line.points[-1]), strict=True):
            frame = bounds(nodes[name])
            assert -0.01 <= x - frame.x <= frame.width + 0.01 and 0 <= y - frame.y <= frame.height


def random_project(rng):
    size, reach, events = rng.randint(1, 28), rng.choice([1, 2, 6, 30]), rng.random() < 0.3
    names = ["", "Dig", "基礎工事" * 5, "A very long name " * 20]
    activities = [
        Activity(f"T{n}", 0 if events else rng.randint(0, 9), rng.choice(names)) for n in range(size)
    ]
    links = []
    for _ in range(rng.randint(0, 2 * size - 2)):
        later = rng.randrange(1, size)
        ends = f"T{max(0, later - rng.randint(1, reach))}", f"T{later}"
        if rng.random() < 0.1:
            links.append(Link(*reversed(ends), lag=-900))
        elif events:
            links.append(Link(*ends, lag=rng.randint(0, 9), name=rng.choice(names)))
        elif rng.random() < 0.3:
            links.append(
                Link(*ends, rng.choice(["FS", "SS", "FF", "SF"]), rng.randint(-2, 3), rng.choice([None, 900]))
            )
        else:
            links.append(Link(*ends))
    return Project(activities, links, start=rng.choice([None, date(2027, 3, 1)]), event_network=events)


@pytest.mark.parametrize("seed", range(80))
def test_nothing_overlaps_and_no_arrow_passes_through_a_node_or_a_label(seed):
    project = random_project(random.Random(seed))
    picture = diagram(schedule(project))
    assert_tidy(picture)
    assert len(of_kind(picture, Cluster)) == len(project.activities)
    drawn = sorted(line.name for line in of_kind(picture, Line))
    assert drawn == sorted(f"{link.predecessor} → {link.successor}" for link in project.links)


@needs_public_data
@pytest.mark.parametrize("name", ["dated/msproject-move.xlsx", "real/adielrum__Task_Table.csv"])
def test_real_plans_are_tidy(name):
    assert_tidy(diagram(scheduled(PUBLIC / name, start="2023-05-01")))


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


def test_a_long_critical_chain_is_cut_and_folded_to_the_shape_of_a_page():
    picture = diagram(chain(2000))
    assert "the first 300 of the 2,000 critical activities" in picture.notes[1]
    assert 1 < picture.width / picture.height < 2
    assert_tidy(picture)


def test_a_dense_network_in_which_all_is_critical_stays_small():
    links = [Link(str(a), str(b), lag=b - a) for a, b in combinations(range(70), 2)]
    picture = diagram(schedule(Project([Activity(str(n), 0) for n in range(70)], links, event_network=True)))
    assert len(links) > MOST_LINKS
    assert sorted(line.name for line in of_kind(picture, Line)) == sorted(f"{n} → {n + 1}" for n in range(69))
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
    result = schedule(Project([Activity(name, 1, name * 500), Activity("B", 2)], [Link(name, "B", "SS", 1)]))
    path = tmp_path / "network.xlsx"
    path.write_bytes(new_workbook([network.sheet(result)]))
    assert_sound(path)
    assert '● <b>&"' in ElementTree.fromstring(network.svg(result).encode()).itertext()
