"""The Baseline sheet: each activity's dates, duration and cost in the plan that was agreed."""

from __future__ import annotations

from xlcpm.model.actuals import Baseline
from xlcpm.model.baselines import RowNames
from xlcpm.model.fields import KEY_FIELDS
from xlcpm.reading.tables.basis import TimeBasis
from xlcpm.reading.tables.extent import grid_of
from xlcpm.reading.tables.layout import Layout
from xlcpm.reading.tables.survey import Survey
from xlcpm.reading.tasks.reported import BASELINE, Reports
from xlcpm.reading.values.text import text_of


def read_baseline(survey: Survey, main: Layout, basis: TimeBasis) -> tuple[dict[str, Baseline], RowNames]:
    """The rows and their names, by ID. No date depends on them, so a bad cell only warns."""
    sheets = [name for name in survey.named("baseline") if name != main.sheet and basis.dated]
    layouts = (
        each for name in sheets for each in survey.layouts(name, {}) if each.has_key and each.has_dates
    )
    if (layout := next(layouts, None)) is None:
        return {}, {}
    grid = grid_of(survey.book, layout, survey.findings).using_as("id", *KEY_FIELDS)
    for field in BASELINE:
        grid = grid.using_as(field, field, field.removeprefix("baseline_"))
    ids = list(map(text_of, grid.peek(grid.columns["id"])))
    baselines = Reports(grid, basis.for_table(grid), range(len(grid))).baselines()
    names = (map(text_of, grid.peek(column)) for column in layout.columns("name"))
    rows = {id_: baseline for id_, baseline in zip(ids, baselines, strict=True) if id_ and baseline}
    return rows, dict(zip(ids, next(names, ()), strict=False))
