"""How much input is taken. Each limit lies well above real use, and keeps a refusal quick."""

from fractions import Fraction

ACTIVITIES = 500_000
LINKS = 5_000_000
OUTLINE_DEPTH = 50
CELL_LENGTH = 32_767
"""Excel's own limit, so that whatever is read can be written again."""

LONGEST_TIME = 10**9
SHORTEST_TIME = Fraction(1, 10**9)
LARGEST_NUMBER = 10**15
"""Past this, Excel drops digits."""

FIRST_YEAR = 1900
HOLIDAY_DAYS = 100_000
PATTERN_DAYS = 3_660

ERRORS = 100
UNLISTED_ERRORS = 10_000
"""Reading stops here: so many errors have one cause."""
WARNINGS_OF_A_KIND = 10
