"""The Gantt chart as one web page, which loads nothing and needs no Excel.

`payload` says what the chart shows, as JSON inside the page. The scripts beside this file draw it.
"""

from __future__ import annotations

import json
from base64 import b64encode
from hashlib import sha256
from html import escape
from importlib.resources import files
from string import Template

from xlcpm.engine import Schedule
from xlcpm.reports import gantt, style
from xlcpm.reports.gantt import key
from xlcpm.reports.gantt.content import Gantt
from xlcpm.reports.lettering import one_line
from xlcpm.reports.page.payload import payload

__all__ = ["page"]

MOST_STILL_ROWS = 300
"""A plan of up to so many rows carries a still picture too, for the previews that run no script."""

_SCRIPTS = ("plan", "layout", "timescale", "bars", "table", "key", "panel", "paper", "screen")
"""Each uses only those before it."""

_COLORS = {
    "ink": style.INK,
    "muted": style.MUTED,
    "navy": style.NAVY,
    "line": style.LINE,
    "pale-grey": style.PALE_GREY,
    "pale-blue": style.PALE_BLUE,
    "pale-amber": style.PALE_AMBER,
    "work": key.WORK,
    "critical": key.CRITICAL,
    "float": key.FLOAT_LINE,
    "effort": key.EFFORT,
    "summary": key.SUMMARY,
    "done": key.DONE,
    "summary-done": key.SUMMARY_DONE,
    "pause": key.PAUSE,
    "baseline": key.BASELINE,
    "status": key.STATUS,
    "driving-link": key.DRIVING_LINK,
    "other-link": key.OTHER_LINK,
    "day-off": key.DAY_OFF,
    "deadline": key.DEADLINE,
}


def page(result: Schedule) -> str:
    """Gives the whole page, to be saved as UTF-8."""
    chart = Gantt(result)
    palette = "".join(f"  --{name}: #{color};\n" for name, color in _COLORS.items())
    styles = f"\n:root {{\n{palette}}}\n\n{_text_of('page.css')}"
    script = "\n".join(['\n"use strict";\n', *(_text_of(f"{name}.js") for name in _SCRIPTS)])
    plan = json.dumps(payload(result, chart), ensure_ascii=False, separators=(",", ":"))
    return Template(_text_of("page.html")).substitute(
        style_digest=_digest(styles),
        script_digest=_digest(script),
        title=escape(one_line(chart.title)),
        name=escape(one_line(result.project.name) or "Gantt chart"),
        headline=escape(one_line(chart.subtitle)),
        still=gantt.svg(result) if len(chart.bars) <= MOST_STILL_ROWS else "",
        styles=styles,
        script=script,
        # With no `<` left in it, nothing in a name can end the element that holds the JSON.
        plan=plan.replace("<", r"\u003c"),
    )


def _text_of(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    """The page's security policy allows one script and one style sheet, which it knows by their digests."""
    return "sha256-" + b64encode(sha256(text.encode()).digest()).decode()
