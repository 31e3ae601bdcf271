"""The audit that other tests rely on catches each fault that is planted."""

import pytest

from tests.hosts.files.samples import SHEET, patch
from tests.support.audit import assert_sound
from xlcpm.common.sheets import Row, Rule, Sheet, Style
from xlcpm.hosts.files import new_workbook

BOLD = Style(bold=True)


@pytest.mark.parametrize(
    ("part", "old", "new", "words"),
    [
        (SHEET, 's="1"', 's="9"', "s 9 is out of range"),
        (SHEET, 'dxfId="0"', 'dxfId="1"', "dxfId 1"),
        (SHEET, '<row r="2"', '<row r="1"', "rows are repeated"),
        (SHEET, "<sheetData>", "<nonsense/><sheetData>", "nonsense"),
        ("xl/styles.xml", 'fontId="1"', 'fontId="2"', "fontId 2"),
        ("xl/workbook.xml", 'localSheetId="0"', 'localSheetId="1"', "localSheetId 1"),
        ("xl/workbook.xml", 'name="S"', f'name="{"S" * 32}"', "illegal sheet name"),
        ("[Content_Types].xml", "/xl/worksheets/sheet1.xml", "/xl/other.xml", "no content type"),
    ],
)
def test_a_planted_fault_is_found(tmp_path, part, old, new, words):
    path = tmp_path / "a.xlsx"
    path.write_bytes(
        new_workbook([Sheet("S", [Row([1], [BOLD]), Row([2])], rules=[Rule("A1", "TRUE", BOLD)])])
    )
    with pytest.raises(AssertionError, match=words):
        assert_sound(patch(path, part, old, new))
