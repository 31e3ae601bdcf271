"""The command as a real process, among broken streams, signals and other runs."""

import json
import os
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from tests.support.data import CASES, ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs the signals and streams of Unix")
needs_full_disk = pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")

PLAN = CASES / "building.csv"
PRINTERS = [["schedule", PLAN, "--json"], ["schedule", PLAN, "-o", "out.xlsx"], ["--help"], ["--version"]]
MODULE, FUNCTION = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"]["xlcpm"].split(
    ":"
)
AS_SCRIPT = f"from {MODULE} import {FUNCTION}; {FUNCTION}()"
AS_MODULE = "import runpy; runpy.run_module('xlcpm', run_name='__main__')"

# Python tells an audit hook of each import and each rename, which lets a test hold a run at a known place.
HOLD = """
import os, sys
def wait():
    os.write(1, b"held\\n")
    os.read(0, 1)
class Waits:
    def __set_name__(self, owner, name):
        wait()
def hold(event, details, places=[{place!r}]):
    if places and places[0] in (event, event == "import" and details[0]):
        places.clear()
        type("BeingImported", (), dict(field=Waits())) if event == "import" else wait()
sys.addaudithook(hold)
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)


def run(arguments, redirection="", **streams):
    command = ["sh", "-c", f'exec "$@" {redirection}', "sh", sys.executable, "-m", "xlcpm", *arguments]
    return subprocess.run(
        command, **{"stdout": subprocess.PIPE, **streams}, stderr=subprocess.PIPE, text=True
    )


def held_at(place, start=AS_MODULE, output="out.xlsx", **options):
    command = [sys.executable, "-c", HOLD.format(place=place) + start, "schedule", PLAN, "-o", output]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    process = subprocess.Popen(command, text=True, **pipes, **options)
    assert process.stdout.readline() == "held\n"
    return process


def files():
    return sorted(path.name for path in Path().iterdir())


@needs_full_disk
@pytest.mark.parametrize("arguments", PRINTERS)
def test_a_full_disk_behind_standard_output(arguments):
    done = run(arguments, ">/dev/full")
    assert (done.returncode, done.stderr) == (
        2,
        "Cannot write to standard output: No space left on device.\n",
    )


@pytest.mark.parametrize("arguments", PRINTERS)
def test_a_pipe_that_nobody_reads(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    done = run(arguments, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_closed_standard_output():
    done = run(PRINTERS[1], ">&-")
    assert (done.returncode, done.stderr, files()) == (0, "", ["out.xlsx"])


@pytest.mark.parametrize("redirection", ["2>&-", pytest.param("2>/dev/full", marks=needs_full_disk)])
def test_without_standard_error_the_status_and_the_output_are_the_same(redirection):
    Path("circle.csv").write_text("ID,Duration,Predecessors\nA,1,B\nB,1,A\n")
    circle = run(["schedule", "circle.csv", "--json"], redirection)
    assert (circle.returncode, json.loads(circle.stdout)["status"]) == (1, "infeasible")
    late = run([*PRINTERS[1], "--deadline", "1"], redirection)
    assert (late.returncode, "Warning" in late.stdout, "Wrote" in late.stdout) == (0, False, True)
    misuse = run(["schedule", "--nonsense"], redirection)
    assert (misuse.returncode, misuse.stdout) == (2, "")


@pytest.mark.parametrize("start", [AS_SCRIPT, AS_MODULE])
@pytest.mark.parametrize("place", ["xlcpm.model", "click", "xlcpm.reports.gantt", "os.rename"])
def test_ctrl_c_ends_quietly_and_leaves_nothing(place, start):
    process = held_at(place, start)
    process.send_signal(signal.SIGINT)
    process.wait()
    assert (process.communicate(), process.returncode, files()) == (("", ""), 130, [])


def test_a_background_job_goes_on_ignoring_ctrl_c():
    process = held_at("click", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN))
    process.send_signal(signal.SIGINT)
    process.communicate("\n")
    assert (process.returncode, files()) == (0, ["out.xlsx"])


def test_the_next_run_clears_the_draft_of_a_killed_run_and_no_other():
    Path(".xlcpm-my-own-notes.tmp").touch()
    at_work = held_at("os.rename", output="slow.xlsx")
    others = files()
    killed = held_at("os.rename")
    killed.kill()
    killed.communicate()
    assert len(files()) == len(others) + 1 == 3

    assert run(PRINTERS[1]).returncode == 0
    assert files() == [*others, "out.xlsx"]
    at_work.communicate("\n")
    assert (at_work.returncode, files()) == (0, [".xlcpm-my-own-notes.tmp", "out.xlsx", "slow.xlsx"])


def test_a_run_outlives_the_loss_of_a_draft_that_it_had_not_yet_locked():
    at_work = held_at("fcntl.flock", output="slow.xlsx")
    assert run(PRINTERS[1]).returncode == 0
    at_work.communicate("\n")
    assert (at_work.returncode, files()) == (0, ["out.xlsx", "slow.xlsx"])
