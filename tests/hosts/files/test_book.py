"""A file that cannot be read gets one clear sentence."""

import random
import struct
import zipfile
from contextlib import suppress

import pytest

from tests.hosts.files import samples
from tests.hosts.files.samples import SHEET, pack, parts, refusal, relationships, result, values, workbook
from xlcpm.common.errors import InputError
from xlcpm.hosts.files import open_book, save


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"just some words", "not a workbook"),
        (b"%PDF-1.7\n1, 2", "not a workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a workbook"),
        (bytes(500), "not a workbook"),
        (random.Random(1).randbytes(5000), "not a workbook"),
        (b"<html><table><tr><td>a,b", "web page"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
    ],
    ids=lambda value: value if isinstance(value, str) else len(value),
)
def test_what_is_no_workbook(tmp_path, content, words):
    (path := tmp_path / "plan.xlsx").write_bytes(content)
    message = refusal(open_book, path)
    assert message.startswith(str(path))
    assert words in message


def test_a_missing_file_and_a_folder(tmp_path):
    assert "does not exist" in refusal(open_book, tmp_path / "plan.xlsx")
    assert "is a folder" in refusal(open_book, tmp_path)


def test_zips_of_other_kinds(tmp_path):
    letter = {"_rels/.rels": relationships(("officeDocument", "word/d.xml")), "word/d.xml": "<document/>"}
    for contents in (letter, {"notes.txt": "hello"}):
        assert "not a workbook" in refusal(open_book, pack(tmp_path / "plan.xlsx", contents))


def test_a_csv_file_under_the_name_of_a_workbook(tmp_path):
    (path := tmp_path / "export.xls").write_text("ID\tDays\nA\t1\n")
    assert values(path) == [["ID", "Days"], ["A", "1"]]


def test_a_small_file_that_unpacks_to_far_more(tmp_path):
    path = workbook(tmp_path / "plan.xlsx")
    pack(path, {**parts(path), SHEET: b" " * 40_000_000})
    assert "it unpacks to 39 MB" in refusal(open_book, path)


def test_a_zip_that_understates_a_size(tmp_path):
    path = workbook(tmp_path / "plan.xlsx")
    with zipfile.ZipFile(path) as archive:
        entry = archive.getinfo(SHEET)
    sizes = [struct.pack("<II", entry.compress_size, size) for size in (entry.file_size, 100)]
    path.write_bytes(path.read_bytes().replace(*sizes))
    assert "damaged" in refusal(values, path)


def test_a_sheet_that_is_cut_short_is_not_read_in_part(tmp_path):
    path = workbook(tmp_path / "plan.xlsx")
    xml = parts(path)[SHEET]
    assert "damaged" in refusal(values, pack(path, {**parts(path), SHEET: xml[: xml.index(b'<row r="3"')]}))


def test_the_book_stays_as_it_was_when_the_file_goes(tmp_path):
    book = open_book(path := workbook(tmp_path / "plan.xlsx"))
    path.unlink()
    assert book.rows("Activities")[1][0] == "A"


@pytest.mark.parametrize("kind", ["xlsx", "xlsb", "ods"])
def test_no_damage_gives_a_traceback_or_a_stray_file(tmp_path, capfd, kind):
    path, chance, saved = tmp_path / f"plan.{kind}", random.Random(7), 0
    if kind == "xlsx":
        save(open_book(workbook(path)), [result(filter="A1:B1")], in_place=True)
    elif kind == "xlsb":
        samples.xlsb(path, [samples.xlsb_row(1), samples.xlsb_cell(7, 1, bytes(4))])
    else:
        samples.ods(
            path, "<table:table-row><table:table-cell><text:p>a</text:p></table:table-cell></table:table-row>"
        )
    whole = {name: content for name, content in parts(path).items() if "theme1" not in name}
    for _ in range(120):
        name = chance.choice(sorted(whole))
        content = bytearray(whole[name])
        content[chance.randrange(len(content))] = chance.choice(b'0x"<-\xff')
        damaged = {**whole, name: bytes(content)}
        if chance.random() < 0.1:
            del damaged[name]
        with suppress(InputError):
            book = open_book(pack(path, damaged))
            for sheet in book.sheets:
                book.rows(sheet.name)
            save(book, [result()], tmp_path / "out.xlsx")
            saved += 1
    assert 0 < saved < 120
    assert {file.name for file in tmp_path.iterdir()} == {path.name, "out.xlsx"}
    assert not capfd.readouterr().err
