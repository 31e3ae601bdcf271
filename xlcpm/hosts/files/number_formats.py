"""Excel's number formats, as far as they say what a number means."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Literal

GENERAL = "General"

UNIVERSAL = {0: GENERAL, 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 49: "@"}
"""A workbook names these formats by number alone, and they look alike in every country."""

LOCAL_DATES = {
    **dict.fromkeys([*range(27, 32), 34, 35, 36, *range(50, 59), *range(71, 75), 77, 81], "yyyy-mm-dd"),
    **dict.fromkeys([32, 33, 75, 76, 78, 80], "h:mm:ss"),
}
"""These belong to Chinese, Japanese, Korean and Thai Excel. Each has a stand-in of its kind here."""

_BUILT_IN = {
    **UNIVERSAL,
    **LOCAL_DATES,
    11: "0.00E+00",
    12: "# ?/?",
    13: "# ??/??",
    14: "yyyy-mm-dd",  # The short date of the user's country.
    15: "d-mmm-yy",
    16: "d-mmm",
    17: "mmm-yy",
    18: "h:mm AM/PM",
    19: "h:mm:ss AM/PM",
    20: "h:mm",
    21: "h:mm:ss",
    22: "yyyy-mm-dd h:mm",
    **dict.fromkeys([5, 6, 37, 38, 41, 42], "#,##0"),
    **dict.fromkeys([7, 8, 39, 40, 43, 44], "#,##0.00"),
    45: "mm:ss",
    46: "[h]:mm:ss",
    47: "mm:ss.0",
    48: "##0.0E+0",
}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard', re.IGNORECASE)


def format_codes(numbers: Iterable[int], custom: Mapping[int, str]) -> Mapping[int, str]:
    """Gives the code of each style, from the number that names its format. An unknown style is General."""
    codes = (custom.get(number) or _BUILT_IN.get(number, GENERAL) for number in numbers)
    return defaultdict(lambda: GENERAL, enumerate(codes))


@lru_cache(maxsize=1024)
def meaning(code: str) -> Literal["number", "date", "duration"]:
    """Gives what a number in that format stands for.

    >>> meaning("d-mmm"), meaning("[h]:mm"), meaning('[Red]0.0 "days"')
    ('date', 'duration', 'number')
    """
    first_section = _LITERAL.sub("", code).partition(";")[0].lower()
    if "[" in first_section:
        return "duration"
    return "date" if re.search("[dmyhs]", first_section) else "number"
