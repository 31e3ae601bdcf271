"""Reads a network diagram off its shapes, as somebody who looks at it would."""

from bisect import bisect_left, bisect_right
from datetime import date
from itertools import combinations, pairwise, product

from xlcpm.common.shapes import Box, Cluster, Line, bounds
from xlcpm.engine import schedule
from xlcpm.hosts.files import open_book
from xlcpm.model import Activity, Link, Project
from xlcpm.model.options import Options
from xlcpm.reading import read_project
from xlcpm.reports.network.diagram import Diagram


def scheduled(path, **options):
    return schedule(read_project(open_book(path), Options(**options)))


def of_kind(picture, kind):
    """The shapes of the network itself, which the key, the rules and the signposts are not."""
    shapes = picture.shapes if isinstance(picture, Diagram) else picture
    return [
        s for s in shapes if isinstance(s, kind) and getattr(s, "name", "") not in ("Key", "Rule", "Signpost")
    ]


def pages_of(picture):
    """The shapes on each page."""
    pages = [[] for _ in range(len(picture.cuts) + 1)]
    for shape in picture.shapes:
        frame = bounds(shape)
        page = bisect_right(picture.cuts, frame.y)
        assert page == bisect_left(picture.cuts, frame.y + frame.height), f"a page break cuts {shape}"
        pages[page].append(shape)
    return pages


def nodes_on(page):
    return [shape for shape in page if isinstance(shape, Cluster) and shape.name != "Key"]


def ends_of(line, page):
    """The node or signpost at each end of an arrow."""
    frames = [(bounds(node), node) for node in nodes_on(page)]
    for x, y in line.points[0], line.points[-1]:
        [node] = [n for f, n in frames if -0.01 <= x - f.x <= f.width + 0.01 and 0 <= y - f.y <= f.height]
        yield node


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
    for frame in map(bounds, picture.shapes):
        assert 0 <= frame.x <= picture.width - frame.width and 0 <= frame.y <= picture.height - frame.height
    # A4 is the flatter paper. With the sheet's margins, 770 by 501 points of it are printed.
    for top, bottom in pairwise([0, *picture.cuts, picture.height]) if picture.cuts else ():
        assert (bottom - top) / picture.width < 501 / 770
    assert picture.width <= 1440
    for page in pages_of(picture):
        boxes = [g.boxes[0] if len(g.boxes) == 1 else bounds(g) for g in nodes_on(page)] + of_kind(page, Box)
        for a, b in combinations(boxes, 2):
            assert (
                a.x + a.width <= b.x or b.x + b.width <= a.x or a.y + a.height <= b.y or b.y + b.height <= a.y
            )
        for line in of_kind(page, Line):
            for leg, box in product(pairwise(line.points), boxes):
                assert not passes_through(*leg, box), (line.name, box)
            tail, head = (node.name for node in ends_of(line, page))
            assert "Signpost" in (tail, head) or line.name == f"{tail} → {head}"


def random_project(rng, most=28):
    size, reach, events = rng.randint(1, most), rng.choice([1, 2, 6, 30]), rng.random() < 0.3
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
