"""The points on which scheduling programs differ. Each is a row of `Settings`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Rules:
    out_of_sequence: Literal["retain", "override"] = "retain"
    """Whether the rest of an activity that started too early still waits for its predecessors."""
