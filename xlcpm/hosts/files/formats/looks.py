"""Finds grouped rows, indents and merged cells in the XML of a worksheet, by search, as parsing is slow."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import IO

from xlcpm.common.cells import column_letters
from xlcpm.hosts.files.formats.scanning import column_number, whole_cells
from xlcpm.hosts.files.formats.source import Looks

_GROUPED_ROW = re.compile(rb'<(?:\w+:)?row (?=[^<>]*?\br="(\d{1,7})")[^<>]*?\boutlineLevel="([1-7])"')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')


def find_looks(xml: IO[bytes]) -> Looks:
    looks = Looks()
    for chunk in whole_cells(xml):
        if b'outlineLevel="' in chunk:
            looks.row_levels.update((int(row), int(level)) for row, level in _GROUPED_ROW.findall(chunk))
        for letters, top, bottom in _MERGED.findall(chunk):
            looks.merge(column_number(letters.decode()), int(top), int(bottom))
    return looks


def find_indents(xml: IO[bytes], column: int, of_style: Mapping[int, int]) -> dict[int, int]:
    """Gives, by row, the indent of each cell in a column whose style has one."""
    cell = re.compile(rf'<(?:x:)?c r="{column_letters(column)}(\d{{1,7}})"[^<>]*? s="(\d{{1,9}})"'.encode())
    found = ((int(row), int(style)) for chunk in whole_cells(xml) for row, style in cell.findall(chunk))
    return {row: of_style[style] for row, style in found if style in of_style}
