"""Finds the folders that ship with the package."""

from __future__ import annotations

from pathlib import Path
from typing import Literal


def bundled(folder: Literal["vba_shim", "workbook_templates"]) -> Path:
    """A wheel carries the folder inside the package; a checkout keeps it beside the package."""
    package = Path(__file__).parents[1]
    return package / folder if (package / folder).is_dir() else package.parent / folder
