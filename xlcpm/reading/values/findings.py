"""Collects errors and warnings, so that the user hears of all of them at once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from xlcpm.common.cells import Cell
from xlcpm.common.errors import InputError, Problem
from xlcpm.common.wording import count
from xlcpm.reading.values import ceilings

Place = Cell | str
"""A cell, or the name of a flag."""


class BadValueError(InputError):
    """One value cannot be read. Whoever catches this knows where the value stands."""


class NoTableError(InputError):
    """The workbook holds nothing that looks like a table of activities or arcs."""


def _problem(message: str, place: Place | None) -> Problem:
    return Problem(f"{place}: {message}") if isinstance(place, str) else Problem(message, place)


class Findings:
    def __init__(self) -> None:
        self._errors: dict[Problem, None] = {}
        self._unlisted = 0
        self._unreadable: set[Cell] = set()
        self._warnings: dict[Problem, None] = {}
        self._kinds: Counter[str] = Counter()
        self.notes: list[str] = []
        """Sentences for the summary, on what was taken for what."""

    @property
    def has_errors(self) -> bool:
        return bool(self._errors)

    @property
    def full(self) -> bool:
        """True once further errors are only counted, and so are not worth a suggestion."""
        return len(self._errors) >= ceilings.ERRORS

    def error(self, message: str, place: Place | None = None) -> None:
        if place in self._unreadable:
            return
        if self.full:
            self._unlisted += 1
            if self._unlisted == ceilings.UNLISTED_ERRORS:
                raise self.as_error()
        else:
            self._errors[_problem(message, place)] = None

    def unreadable(self, message: str, cell: Cell) -> None:
        """An error that makes all else which could be said of the cell beside the point."""
        self.error(message, cell)
        self._unreadable.add(cell)

    @contextmanager
    def at(self, place: Place) -> Iterator[None]:
        """Notes a bad value as an error at this place, and goes on after the block."""
        try:
            yield
        except BadValueError as bad:
            self.error(str(bad), place)

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Notes the problems of an `InputError` among the others, and goes on after the block."""
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self.error(*problem)

    def warn(self, message: str, place: Place | None = None, kind: str | None = None) -> None:
        """`kind` names, in the plural, what may come in a flood: only the first few are listed."""
        if kind:
            self._kinds[kind] += 1
            if self._kinds[kind] > ceilings.WARNINGS_OF_A_KIND:
                return
        self._warnings[_problem(message, place)] = None

    def pass_over(self, faults: Sequence[Problem]) -> None:
        """One warning for the cells of a column that cannot be read, and that the schedule can do without."""
        more = f", nor {count(len(faults) - 1, 'other')} like it" if len(faults) > 1 else ""
        self.warn(f"{faults[0].message} This cell is not used{more}.", faults[0].cell)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    @property
    def warnings(self) -> list[Problem]:
        rest = {kind: total - ceilings.WARNINGS_OF_A_KIND for kind, total in self._kinds.items()}
        return [*self._warnings, *(Problem(f"{kind}: {n:,} more.") for kind, n in rest.items() if n > 0)]

    def raise_errors(self) -> None:
        if self._errors:
            raise self.as_error()

    def as_error(self) -> InputError:
        """All the errors: those of flags first, then sheet by sheet from the top."""
        problems = sorted(self._errors, key=lambda problem: problem.cell or ())
        if self._unlisted:
            rest = count(self._unlisted, "more error")
            problems.append(
                Problem(f"... and {'at least ' * (self._unlisted == ceilings.UNLISTED_ERRORS)}{rest}.")
            )
        return InputError(*problems)
