"""The released answers that were wrong, or whose words have changed, each with its reason.

Whatever else a question gave must still be given.
"""

import re
from typing import NamedTuple


class Correction(NamedTuple):
    question: str
    loss: str
    """Both are patterns that are searched for."""
    reason: str


CORRECTIONS = (
    Correction("constraints.xlsx", "", "Must Start On was passed over, and now holds its activity."),
    Correction("estimates.xlsx", "Read from sheet", "The Owner column is now read, as resources."),
    Correction("units.xlsx .*--pattern", "warnings had 0|lost 'None'", "`2w` is not two weeks on it."),
    Correction("", "1.2 → 2.2 → 3", "Where IDs are only numbers, the critical path is told by names."),
    Correction(
        "summaries-|parallel|choices|side-by-side",
        r"CPM Schedule/table has lost '[^→]*' from row \d\d, column [34]$",
        "A link with a summary is shown as it was typed, and no longer on or from each of its members.",
    ),
)


def is_corrected(question, loss):
    return any(re.search(each.question, question) and re.search(each.loss, loss) for each in CORRECTIONS)


def without_painted_bars(table):
    """A released Gantt sheet without the marks and the three hidden columns by which its cells were painted.

    Shapes have taken their place. The time axis, in the rows above the seventh, moves up to the table.
    """
    first = next((column for column, value in table.get("5", ()) if value == "First"), None)
    if first is None:
        return table
    return {
        row: [
            [column if column < first else column - 3, value]
            for column, value in cells
            if column < first or (column >= first + 3 and int(row) < 7 and value != "▼")
        ]
        for row, cells in table.items()
    }
