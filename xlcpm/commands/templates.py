"""The workbooks that `xlcpm new` hands out."""

from __future__ import annotations

from pathlib import Path

from xlcpm.common import wording
from xlcpm.common.bundled import bundled
from xlcpm.common.errors import InputError

TEMPLATES = {
    "blank": "An empty plan, with sheets for settings, calendars, holidays and links",
    "gantt": "An office move with dates and owners, and no links",
    "update": "A kitchen under way, with progress and a baseline",
    "building": "A building in 14 activities: the example of the matrix paper",
    "matrix": "An empty grid for typing links as marks",
    "loops": "An event network with calendar loops: the example of the loops paper",
    "rental": "Two activities that share a hired machine: a maximum lag on a calendar",
    "house": "A house with a choice of foundation, frame and driveway",
    "crews": "A plant room with four fitters and one crane: resources to level",
    "routes": "An event network with alternatives: ways to deliver a transformer",
    "crash": "A shop refit that can be shortened at a price: crash durations and an overhead",
    "risk": "A shop fit-out with three estimates, risks, a deadline and a budget",
}


def template_path(name: str) -> Path:
    """The template's file inside the package. Copy it: it is not the user's to change."""
    known = name.strip().lower()
    if known not in TEMPLATES:
        raise InputError(f'No template "{name}". Choose {wording.listing(list(TEMPLATES), last="or")}.')
    return bundled("workbook_templates") / f"{known}.xlsx"
