"""Opens pages in a headless Chromium from the PATH. Without it, or without playwright, those tests skip."""

import shutil
from itertools import count

import pytest

from xlcpm.engine import schedule
from xlcpm.model import Project
from xlcpm.reports.page import page

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed")
    with api.sync_playwright() as playwright:
        started = playwright.chromium.launch(executable_path=program, args=QUIET)
        yield started
        started.close()


@pytest.fixture(scope="module")
def window(browser):
    """It lies west of Greenwich, where a date that was taken for local time would slip by a day."""
    return browser.new_page(timezone_id="America/Los_Angeles")


@pytest.fixture
def show(window, tmp_path):
    """Shows a project or a schedule. No page may fail, break its own policy, or ask for anything."""
    opened, requests, faults, numbers = [], [], [], count()
    listeners = {
        "request": lambda request: requests.append(request.url),
        "pageerror": lambda error: faults.append(str(error)),
        "console": lambda message: faults.append(message.text),
    }
    for event, listener in listeners.items():
        window.on(event, listener)

    def shown(plan, width=1300):
        path = tmp_path / f"{next(numbers)}.html"
        path.write_text(page(schedule(plan) if isinstance(plan, Project) else plan), encoding="utf-8")
        opened.append(path.as_uri())
        window.set_viewport_size({"width": width, "height": 700})
        window.goto(path.as_uri())
        return window

    shown.faults = faults
    yield shown
    for event, listener in listeners.items():
        window.remove_listener(event, listener)
    assert (faults, requests) == ([], opened)
