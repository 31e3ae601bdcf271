"""Cells in, a Project out: finds the tables of a workbook and reads them as people keep them."""

from xlcpm.reading.reader import read_project
from xlcpm.reading.tables.ids import read_id
from xlcpm.reading.values.durations import read_duration
from xlcpm.reading.values.findings import BadValueError, NoTableError

__all__ = ["BadValueError", "NoTableError", "read_duration", "read_id", "read_project"]
