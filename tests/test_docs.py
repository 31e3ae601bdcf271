"""The manual's examples run, its output is what they print, and its links lead somewhere."""

import doctest
import re
import shlex

import pytest

from tests.support.command import xlcpm
from tests.support.data import ROOT
from xlcpm.cli import app

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def examples(page):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(kind, text) for kind, text in blocks if kind in ("sh", "output", "python")]


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    """`sh` lines that begin with xlcpm are run, and must print the lines of the `output` block."""
    monkeypatch.chdir(tmp_path)
    printed, names = [], {}
    for kind, text in examples(page):
        if kind == "sh":
            printed = []
            for line in re.findall(r"(?:^|\.venv/bin/)xlcpm (.*?)(?= &&|$)", text, re.MULTILINE):
                done = xlcpm(*shlex.split(line, comments=True))
                assert done.status == 0, f"xlcpm {line}: {done.err}"
                printed += done.out.splitlines()
        elif kind == "output":
            assert [line for line in text.splitlines() if line not in printed] == []
        else:
            test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            failed, attempted = doctest.DocTestRunner().run(test, clear_globs=False)
            assert (failed, bool(attempted)) == (0, True)
            names = test.globs


@each_page
def test_links(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_every_option_is_in_the_manual():
    manual = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    commands = app.commands.values()
    flags = {
        flag for command in commands for param in command.params for flag in param.opts if flag[0] == "-"
    }
    assert len(flags) > 20
    assert [flag for flag in flags if not re.search(rf"{flag}\b", manual)] == []


def test_the_manuals_drawing_is_current(tmp_path):
    xlcpm("new", "building", tmp_path)
    xlcpm("schedule", tmp_path / "building.xlsx", "--start", "2027-03-01", "--svg", tmp_path)
    shown, drawn = (folder / "gantt.svg" for folder in (ROOT / "docs" / "images", tmp_path))
    assert shown.read_text(encoding="utf-8") == drawn.read_text(encoding="utf-8")
