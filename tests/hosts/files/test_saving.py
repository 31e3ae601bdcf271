"""Where a result goes, and that a failure leaves every file as it was."""

import errno
import os
import sys
import tempfile
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.hosts.files.samples import SHEET, parts, patch, refusal, result, values, workbook
from xlcpm.hosts.files import open_book, save, write_new

not_on_windows = pytest.mark.skipif(
    sys.platform == "win32", reason="needs the links, modes and locks of Unix"
)


@pytest.fixture
def book(tmp_path):
    return open_book(workbook(tmp_path / "plan.v2.xlsx"))


def snapshot(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


def harmless_refusal(book, *arguments, **options):
    before = snapshot(book.path.parent)
    message = refusal(save, book, [result()], *arguments, **options)
    assert snapshot(book.path.parent) == before
    return message


def test_an_untouched_copy_is_replaced_and_the_input_is_left(book, tmp_path):
    save(book, [result()])
    copy = save(book, [result(value=45)])
    assert values(copy, "CPM Schedule") == [["Duration", 45]]
    assert snapshot(tmp_path) == {"plan.v2.xlsx": book.data, "plan.v2.cpm.xlsx": copy.read_bytes()}


def edit_within_the_zip(copy):
    with zipfile.ZipFile(copy, "a") as archive:
        archive.writestr("customXml/item1.xml", "<note/>")


@pytest.mark.parametrize(
    "edit",
    [
        lambda copy: openpyxl.load_workbook(copy).save(copy),
        lambda copy: patch(copy, SHEET, "<v>3</v>", "<v>4</v>"),
        lambda copy: copy.write_text("something else"),
        lambda copy: save(open_book(copy), [result("CPM Live")], in_place=True),
        edit_within_the_zip,
    ],
)
def test_an_edited_copy_is_replaced_only_when_it_is_named(book, edit):
    edit(copy := save(book, [result()]))
    assert "-o" in harmless_refusal(book)
    assert save(book, [result()], copy) == save(book, [result()])


def test_a_copy_is_itself_an_input_like_any_other(book):
    copy = open_book(save(book, [result()]))
    assert save(copy, [result(value=45)]).name == "plan.v2.cpm.cpm.xlsx"
    assert copy.path.read_bytes() == copy.data


def test_the_input_is_written_only_in_place(book, tmp_path):
    assert "--in-place" in harmless_refusal(book, tmp_path / "." / book.path.name)
    assert "not both" in harmless_refusal(book, tmp_path / "other.xlsx", in_place=True)
    assert values(save(book, [result()], in_place=True), "CPM Schedule") == [["Duration", 44]]


def test_what_was_saved_during_the_run_is_not_overwritten(book):
    workbook(book.path, [["newer"]])
    assert "has changed since" in harmless_refusal(book, in_place=True)


def test_other_formats_are_never_written_in_place(tmp_path):
    (path := tmp_path / "plan.csv").write_text("a,b")
    assert "--in-place needs" in harmless_refusal(open_book(path), in_place=True)


@pytest.mark.parametrize("name", ["out.csv", "out.xls", "out"])
def test_the_target_must_be_named_as_a_workbook(book, tmp_path, name):
    assert "must end in .xlsx" in harmless_refusal(book, tmp_path / name)


def test_the_declared_type_follows_the_extension(book, tmp_path):
    template = save(book, [], tmp_path / "plan.XLTM")
    assert b"template.macroEnabled.main" in parts(template)["[Content_Types].xml"]
    copy = save(open_book(template), [result()])
    assert copy.suffix == ".xlsm"
    assert b"sheet.macroEnabled.main" in parts(copy)["[Content_Types].xml"]
    assert b"macroEnabled" not in parts(save(open_book(copy), [], tmp_path / "a.xlsx"))["[Content_Types].xml"]


def test_folders_in_the_way_and_missing(book, tmp_path):
    (tmp_path / "plan.v2.cpm.xlsx").mkdir()
    assert "it is a folder" in harmless_refusal(book)
    assert "there is no folder" in harmless_refusal(book, tmp_path / "missing" / "out.xlsx")


def test_a_read_only_target(book):
    save(book, [result(value=1)]).chmod(0o444)
    assert "read-only" in harmless_refusal(book)


@not_on_windows
@pytest.mark.parametrize("lock", ["~$plan.v2.xlsx", ".~lock.plan.v2.xlsx#"])
def test_a_target_that_is_open_in_excel_or_libreoffice(book, tmp_path, lock):
    (tmp_path / lock).touch()
    assert "open in another program" in harmless_refusal(book, in_place=True)
    assert save(book, [result()]).exists()


@pytest.mark.parametrize(
    ("step", "code", "words"),
    [
        ((os, "fsync"), errno.ENOSPC, "disk is full"),
        ((Path, "replace"), errno.EACCES, "open in another program"),
    ],
)
def test_a_failure_while_writing(book, monkeypatch, step, code, words):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(*step, fail)
    assert words in harmless_refusal(book, in_place=True)


@not_on_windows
def test_a_disk_that_fills_halfway(book):
    import resource

    save(book, [result(value=1)])
    soft, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, hard))
    try:
        assert "disk is full" in harmless_refusal(book)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, (soft, hard))


@not_on_windows
def test_a_link_and_the_mode_of_its_file_are_kept(book, tmp_path):
    book.path.chmod(0o600)
    (link := tmp_path / "link.xlsx").symlink_to(book.path)
    assert "is the input" in harmless_refusal(book, link)
    save(open_book(link), [result()], in_place=True)
    assert link.is_symlink()
    assert (len(open_book(book.path).sheets), book.path.stat().st_mode & 0o777) == (2, 0o600)


as_root = pytest.mark.skipif(sys.platform == "win32" or os.geteuid(), reason="only root can give files away")


@as_root
def test_the_owner_and_the_group_are_kept(book):
    os.chown(book.path, 4001, 4002)
    after = save(book, [result()], in_place=True).stat()
    assert (after.st_uid, after.st_gid) == (4001, 4002)


@as_root
@pytest.mark.parametrize(
    ("groups", "group"), [([4002], 4002), ([], os.getegid() if os.name == "posix" else 0)]
)
def test_another_user_keeps_the_group_if_they_are_in_it(groups, group):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)
        path = write_new(Path(folder, "plan.xlsx"), b"old")
        os.chown(path, 4001, 4002)
        path.chmod(0o666)
        before = os.getgroups()
        os.setgroups(groups)
        os.seteuid(4003)
        try:
            after = write_new(path, b"new", overwrite=True).stat()
        finally:
            os.seteuid(0)
            os.setgroups(before)
    assert (after.st_uid, after.st_gid, after.st_mode & 0o777) == (4003, group, 0o666)


def test_a_new_file_replaces_another_only_when_told_to(tmp_path):
    path = write_new(tmp_path / "gantt.svg", b"one")
    assert "already exists" in refusal(write_new, path, b"two")
    assert path.read_bytes() == b"one"
    assert write_new(path, b"two", overwrite=True).read_bytes() == b"two"
