"""The formulas of one column, as their cells show them."""

from xml.sax.saxutils import escape

import pytest
from openpyxl.formula.translate import Translator

from tests.hosts.files import samples
from xlcpm.hosts.files import open_book


def test_only_that_column_and_only_formulas(tmp_path):
    rows = [["=1+1", "Start", "=B1"], [1, '=IF(A2<2,"a&b",C1+1)'], [2, 46000, "=B3"], [3, "=WORKDAY(C3,1)"]]
    rows[2] += [None] * 24 + ["=AB1"]
    book = open_book(samples.workbook(tmp_path / "a.xlsx", rows))
    assert book.column_formulas("Activities", 2) == {2: '=IF(A2<2,"a&b",C1+1)', 4: "=WORKDAY(C3,1)"}
    assert book.column_formulas("Activities", 4) == {}


@pytest.mark.parametrize(
    "formula",
    [
        "F9+1",
        "MAX($F9,F$11,$G$2)+LOG10(A1)",
        "WORKDAY(Z9,1,'Q1 A1'!A2:A9)+Plan2!B3",
        'IF(E9<1E5,"A1 {x}",SUM({1,2},B:C,3:$4))',
    ],
)
def test_a_shared_formula_is_moved_as_openpyxl_moves_it(tmp_path, formula):
    first = f'<f t="shared" ref="D10:E11" si="0">{escape(formula)}</f>'
    other = '<f t="shared" si="0"/>'
    xml = "".join(
        f'<row r="{row}"><c r="C{row}" s="0"/><c r="D{row}">{left}<v>1</v></c>'
        f'<c s="0" r="E{row}">{other}<v>1</v></c></row>'
        for row, left in ((10, first), (11, other))
    )
    book = open_book(samples.with_rows(tmp_path / "a.xlsx", xml))
    origin = Translator("=" + formula, "D10")
    for column, letter in ((4, "D"), (5, "E")):
        expected = {row: origin.translate_formula(f"{letter}{row}") for row in (10, 11)}
        assert book.column_formulas("Activities", column) == expected


def test_other_formats_have_none(tmp_path):
    (path := tmp_path / "a.csv").write_text("ID,Start\nA,=B1+1\n")
    assert open_book(path).column_formulas("a", 2) == {}
