import random
from xml.etree import ElementTree

from xlcpm.common.shapes import Box, Cluster, Line, Text
from xlcpm.reports.lettering import lines_of, shortened, width_of
from xlcpm.reports.svg import document

SVG = "{http://www.w3.org/2000/svg}"


def drawn(*shapes):
    return ElementTree.fromstring(document("Title", 100, 100, shapes).encode())


def test_text_stays_text():
    words = "</text><b>&amp;\x00\x1b\ud800 工事"
    picture = drawn(Cluster(words, [Box(0, 0, 90, 20, [Text(words, "000000")])]))
    assert [text.text for text in picture.iter(f"{SVG}text")] == ["</text><b>&amp; 工事"]
    assert picture.find(f"{SVG}g/{SVG}title").text == "</text><b>&amp; 工事"


def test_a_double_arrow_is_parted_in_white_and_ends_at_its_tip():
    picture = drawn(Line([(0, 5), (50, 5)], "FF0000", 3, double=True, arrow=True))
    assert [line.get("stroke") for line in picture.iter(f"{SVG}polyline")] == ["#FF0000", "#FFFFFF"]
    assert picture.find(f"{SVG}polygon").get("points").startswith("50,5 ")


def test_wrapping_loses_nothing_and_no_line_overflows():
    rng = random.Random(2)
    for _ in range(200):
        words = ["".join(rng.choices("aWi工", k=rng.randint(1, 25))) for _ in range(rng.randint(1, 8))]
        text, width = Text(" ".join(words), "000000"), rng.uniform(30, 200)
        lines = lines_of(text, width)
        assert "".join(lines).replace(" ", "") == "".join(words)
        assert all(width_of(text._replace(text=line)) <= width + 0.01 for line in lines)
        short = shortened(text, width, 2)
        assert len(lines_of(short, width)) <= 2
        assert (short == text) if len(lines) <= 2 else short.text.endswith("…")
