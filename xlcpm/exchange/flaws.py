"""What can be the matter with a file of P6 or MS Project."""

from __future__ import annotations

from collections.abc import Sequence

from xlcpm.common.wording import listing, quote

EXPORT_AGAIN = "Export it again, or ask for a fresh copy."


class PlanFileError(Exception):
    """Its text goes on from the file's name, which the code that raises it need not know."""


class WhichProjectError(PlanFileError):
    def __init__(self, names: Sequence[str], wanted: str | None) -> None:
        self.offered = listing(list(map(quote, names)), most=100, last="or")
        trouble = "holds several projects" if wanted is None else f"has no project {quote(wanted)}"
        super().__init__(f"{trouble}. Name one with --project: {self.offered}.")


def damaged(flaw: str) -> PlanFileError:
    return PlanFileError(f"is damaged: {flaw}. {EXPORT_AGAIN}")


def missing_activity(other_end: str) -> PlanFileError:
    return damaged(f"a link of activity {quote(other_end)} names an activity that is not in the file")


def bad_calendar(name: str, flaw: str = "cannot be read") -> PlanFileError:
    return PlanFileError(
        f"has a calendar, {quote(name)}, that {flaw}. Mend it in the program that wrote the file."
    )
