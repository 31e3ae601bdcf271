"""One quiet palette for every sheet and picture."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime

from xlcpm.common.sheets import Content, Row, Style

INK = "1F2933"
MUTED = "66727F"
NAVY = "1F3A5F"
BLUE = "4A7FB5"
PALE_BLUE = "DCE8F5"
RED = "C0272D"
PALE_RED = "FBE5E5"
AMBER = "8A5A00"
PALE_AMBER = "FFF4D6"
LINE = "D9DEE5"
PALE_GREY = "F1F3F6"
WHITE = "FFFFFF"

CRITICAL_MARK = "●"
"""Stands beside all that is red for being critical, for those who cannot see red."""
CRITICAL_YES = f"{CRITICAL_MARK} yes"

DATE_FORMAT = "ddd d mmm yyyy"
MOST_INDENT = 15

TITLE = Style(bold=True, size=15, color=NAVY, vertical="center")
SECTION = Style(bold=True, size=12, color=NAVY)
TEXT = Style(color=INK)
FACT = Style(bold=True, color=INK, align="left", vertical="top")
LABEL = Style(color=MUTED, vertical="top")
NOTE = Style(color=MUTED, italic=True, vertical="top")
WARNING = Style(color=AMBER, fill=PALE_AMBER, vertical="top")
HEADER = Style(bold=True, color=WHITE, fill=NAVY, vertical="center", wrap=True)
BODY = Style(color=INK, border="b", vertical="center")
CRITICAL = BODY._replace(color=RED, fill=PALE_RED)
GROUP = BODY._replace(bold=True, fill=PALE_GREY)
FINISHED = BODY._replace(color=MUTED)
UNPLANNED = BODY._replace(color=MUTED, italic=True)
NOT_PLANNED = "not yet planned"


def date_format(days: Iterable[object]) -> str:
    """Gives the number format for these dates, with the time of day if any has one."""
    has_times = any(isinstance(day, datetime) and (day.hour or day.minute) for day in days)
    return DATE_FORMAT + " hh:mm" * has_times


def padded(number_format: str) -> str:
    """Leaves the room of a W on the right. An indent would too, but LibreOffice drops that at random.

    >>> padded("+0;-0")
    '+0_W;-0_W'
    """
    return ";".join(f"{section}_W" for section in number_format.split(";"))


def title(words: str) -> Row:
    return Row([words], [TITLE], 26)


def section(words: str) -> list[Row]:
    """Gives the heading of a section, below an empty row."""
    return [Row(), Row([words], [SECTION])]


def fact(label: str, value: Content, number_format: str | None) -> Row:
    return Row([label, value], [LABEL, FACT._replace(number_format=number_format)])
