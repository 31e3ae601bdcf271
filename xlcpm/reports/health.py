"""The health check: in sentences, as JSON, and as the sheet `CPM Health`."""

from __future__ import annotations

from collections import Counter
from typing import Any

from xlcpm.analysis.health import Check, Health
from xlcpm.common import wording
from xlcpm.common.cells import Cell
from xlcpm.common.exact import Number, plain
from xlcpm.common.sheets import Content, Formula, Sheet
from xlcpm.reports import style, summary
from xlcpm.reports.sections import Caption, Sections

NAME = "CPM Health"

_WIDTHS = (22, 16, 14, 34, 48)
_INDEXES = ("CPLI", "BEI")
_RESULTS = {True: "✓ passes", False: "✗ fails", None: "not applicable"}
_LOOKS = {True: style.BODY, False: style.CRITICAL, None: style.FINISHED}
_WHY = {
    "Logic": "Work with no predecessor is not moved by a delay, and work with no successor passes none on.",
    "Leads": "A lead starts work by a date that nobody can know yet. Split the predecessor instead.",
    "Lags": "A lag hides work or waiting that nobody owns or reports on. Make it an activity.",
    "Link types": "Finish-to-start links show clearly who hands over to whom. Most links should be such.",
    "Hard constraints": "A date that is held in place hides what the links would make of a delay.",
    "High float": "Over 44 working days of float usually means that a successor is missing.",
    "Negative float": "A date that was asked for cannot be kept as the plan stands.",
    "High duration": "Work of over 44 working days can slip for long before anyone sees it. Split it.",
    "Invalid dates": "What has happened lies before the status date, and what has not lies after it.",
    "Resources": "Work with no crew and no cost is missing from the budget and from levelling.",
    "Missed": "Of the work that should be finished by now, this much was or will be late.",
    "Critical path test": "If a long delay does not move the finish, the logic is broken somewhere.",
    "CPLI": "Critical path length index. Below 1, the rest must go faster than planned to keep the date.",
    "BEI": "Baseline execution index. Below 1, fewer activities are finished than were planned by now.",
}


def lines(health: Health) -> list[str]:
    failures = [
        f"{_title(check)}: {_figure(check)}; the limit is {_limit(check)}." for check in health.failed
    ]
    return [headline(health), *failures]


def headline(health: Health) -> str:
    results = Counter(check.passed for check in health.checks)
    left_out = f", and {wording.count(results[None], 'does', 'do')} not apply" if results[None] else ""
    passing, failing = (
        wording.count(results[True], "passes", "pass"),
        wording.count(results[False], "fails", "fail"),
    )
    return f"Of the {len(health.checks)} points, {passing}{', ' if left_out else ' and '}{failing}{left_out}."


def as_json(health: Health) -> dict[str, Any]:
    checks = [
        {
            "number": check.number,
            "name": check.name,
            "value": None if check.value is None else plain(check.value),
            "passed": check.passed,
            "ids": check.ids,
            "basis": check.basis,
        }
        for check in health.checks
    ]
    return {"checks": checks}


def sheet(health: Health) -> Sheet:
    page = Sections(NAME, summary.title(health.schedule, "Health of the schedule"), _WIDTHS)
    page.sentence(headline(health), style.FACT)
    page.sentence(
        "These are the 14 points of the US Defense Contract Management Agency (DCMA). "
        "A point that fails is a reason to look, and no proof of a mistake.",
        style.NOTE,
    )
    page.table(
        [Caption(words) for words in ("Point", "Result", "Limit", "Figure", "Why it matters")],
        [[_title(c), _RESULTS[c.passed], _limit(c), _figure(c), _WHY[c.name]] for c in health.checks],
        looks=[_LOOKS[check.passed] for check in health.checks],
    )
    for check in sorted(health.checks, key=lambda check: bool(check.passed)):
        if check.offenders:
            _add_offenders(page, check)
    return page.finished()


def _add_offenders(page: Sections, check: Check) -> None:
    page.heading(f"{_title(check)}: {'within the limit, but worth a look' if check.passed else 'to look at'}")
    rows: list[list[Content]] = [
        [each.cell and _jump_to(each.cell), wording.labelled(each.id, each.name), each.detail]
        for each in check.offenders
    ]
    captions = [Caption("Go to", is_link=True), Caption("Activity", columns=3), Caption("What was found")]
    page.table(captions, rows, most=len(rows))


def _jump_to(cell: Cell) -> Formula:
    """The address is text, so it survives being copied from one workbook into another."""
    address = str(cell).replace('"', '""')
    return Formula(f'HYPERLINK("#{address}","{address}")', str(cell))


def _title(check: Check) -> str:
    return f"{check.number}. {check.name}"


def _figure(check: Check) -> str:
    return check.basis if check.value is None else f"{_shown(check, check.value)} ({check.basis})"


def _limit(check: Check) -> str:
    bound, is_least = check.limit
    if bound in (0, 1):
        return "100%" if bound else "none at all"
    return f"{'at least' if is_least else 'at most'} {_shown(check, bound)}"


def _shown(check: Check, value: Number) -> str:
    """It has as many digits as it takes to tell it from the limit."""
    scale, sign, least = (1, "", 2) if check.name in _INDEXES else (100, "%", 0)
    number, bound = float(scale * value), float(scale * check.limit.bound)
    digits = next((n for n in range(least, 6) if number == bound or round(number, n) != bound), 6)
    return f"{number:.{digits}f}{sign}"
