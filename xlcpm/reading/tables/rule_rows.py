"""The rows of `Settings` that choose among the rules on which scheduling programs differ."""

from __future__ import annotations

from typing import Any

from xlcpm.model.rules import CHOICES, Rules
from xlcpm.reading.tables.grid import read_yes_or_no
from xlcpm.reading.tables.settings import Settings


def read_rules(settings: Settings) -> Rules:
    chosen: dict[str, Any] = {
        name: settings.read(name, read_yes_or_no) if True in choices else settings.choice(name, choices)
        for name, choices in CHOICES.items()
    }
    return Rules(**{name: value for name, value in chosen.items() if value is not None})
