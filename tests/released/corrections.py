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
)


def is_corrected(question, loss):
    return any(re.search(each.question, question) and re.search(each.loss, loss) for each in CORRECTIONS)
