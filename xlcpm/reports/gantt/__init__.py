"""The Gantt chart, as the sheet `CPM Gantt` and as SVG."""

from xlcpm.reports.gantt.in_cells import sheet
from xlcpm.reports.gantt.in_shapes import svg

__all__ = ["sheet", "svg"]
