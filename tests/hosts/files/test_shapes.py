from xml.etree import ElementTree

from tests.support.audit import assert_sound
from xlcpm.common.shapes import Box, Cluster, Glue, Line, Pinned, Text
from xlcpm.common.sheets import Sheet
from xlcpm.hosts.files import new_workbook
from xlcpm.hosts.files.writing.shape_xml import anchors

LEFT, RIGHT = Box(10, 60, 40, 20, fill="FFFFFF"), Box(100, 30, 40, 40, form="ellipse", outline="000000")
ENDS = {"start": Glue(LEFT, "right"), "end": Glue(RIGHT, "left"), "arrow": True}
STRAIGHT = Line([(50, 70), (100, 50)], "000000", **ENDS)
BENT = Line([(50, 70), (60, 90), (90, 90), (100, 50)], "FF0000", 3, dashed=True, double=True, **ENDS)


def drawn(*shapes):
    return ElementTree.fromstring(f'<all xmlns:xdr="xdr" xmlns:a="a">{anchors(shapes, 7)}</all>')


def test_a_straight_arrow_is_glued_to_both_boxes():
    drawing = drawn(LEFT, RIGHT, STRAIGHT)
    assert [name.get("id") for name in drawing.iter("{xdr}cNvPr")] == ["7", "8", "9"]
    assert drawing.find(".//{a}stCxn").attrib == {"id": "7", "idx": "3"}
    assert drawing.find(".//{a}endCxn").attrib == {"id": "8", "idx": "2"}
    assert drawing.find(".//{xdr}cxnSp//{a}xfrm").attrib == {"flipV": "1"}


def test_a_bent_arrow_has_a_glued_leg_at_each_end_and_one_head():
    first, last = drawn(LEFT, RIGHT, BENT).iter("{xdr}cxnSp")
    tags = [
        {element.tag for element in leg.iter()} & {"{a}stCxn", "{a}endCxn", "{a}tailEnd"}
        for leg in (first, last)
    ]
    assert tags == [{"{a}stCxn"}, {"{a}endCxn", "{a}tailEnd"}]
    assert first.find(".//{a}ln").get("cmpd") == "dbl"


def test_pinned_shapes_are_anchored_to_cells():
    start, end, *_ = drawn(Pinned([0, 90, 120], [RIGHT], first_row=25))[0]
    assert [int(part.text) for part in start] == [1, 10 * 12_700, 1, 5 * 12_700]
    assert [int(part.text) for part in end] == [2, 20 * 12_700, 4, 0]


def test_every_kind_of_shape_and_any_text_make_a_sound_workbook(tmp_path):
    words = '<a:t>&"\x00\ud800'
    label = Box(0, 0, 80, 20, [Text(words, "000000")], form="diamond", wrap=True)
    shapes = [
        Cluster(words, [label, label._replace(form="pointer")], words),
        Pinned([0], [LEFT, RIGHT, STRAIGHT, BENT]),
    ]
    assert drawn(*shapes).find(".//{a}t").text == '<a:t>&"  '
    path = tmp_path / "shapes.xlsx"
    path.write_bytes(new_workbook([Sheet("Shapes", shapes=shapes)]))
    assert_sound(path)
