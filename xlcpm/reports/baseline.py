"""The sheet `Baseline`, which belongs to the user once it is written."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from xlcpm.common import fitting
from xlcpm.common.exact import exact, plain
from xlcpm.common.sheets import Column, Page, Row, Sheet, Style
from xlcpm.model.actuals import Baseline
from xlcpm.model.baselines import RowNames
from xlcpm.reports import style


def sheet(
    name: str, baseline: Mapping[str, Baseline], names: RowNames, unit: str, replaces_own: bool
) -> Sheet:
    dates = style.date_format(end for each in baseline.values() for end in each[:2])
    day = Column(len(dates) + 4.5, Style(number_format=dates, align="right"))
    columns = [
        Column(fitting.column_width(baseline, 9, 50), Style(number_format="@", align="left")),
        day,
        day,
        Column(17, Style(align="right")),
        Column(14, Style(number_format="#,##0.00", align="right")),
    ]
    headers = ["ID", "Start", "Finish", "Duration" + f" ({unit}s)" * (unit != "day"), "Cost"]
    if any(own and own != id_ for id_, own in names.items()):
        columns.append(
            Column(
                fitting.column_width(names.values(), 9, 60) + 2,
                Style(number_format="@", align="left", indent=1),
            )
        )
        headers.append("Name")
    looks = [column.style or Style() for column in columns]
    rows = [Row(headers, [style.HEADER._replace(align=look.align, indent=look.indent) for look in looks], 21)]
    for id_, (start, finish, duration, cost) in baseline.items():
        cells = [id_, start, finish, plain(exact(duration or 0)), plain(exact(cost or 0)), names[id_] or None]
        rows.append(Row(cells[: len(columns)], looks))
    page = Page(landscape=False, title_rows=(1, 1))
    return Sheet(name, rows, columns, None, replaces_own, freeze="A2", page=page, gridlines=True)


def as_json(baseline: Mapping[str, Baseline]) -> list[dict[str, Any]]:
    return [
        {
            "id": id_,
            "start": str(start),
            "finish": str(finish),
            "duration": plain(exact(duration or 0)),
            "cost": plain(exact(cost or 0)),
        }
        for id_, (start, finish, duration, cost) in baseline.items()
    ]
