"""The points on which scheduling programs differ. Each is a row of `Settings`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, get_args, get_type_hints

from xlcpm.common import wording
from xlcpm.common.errors import InputError


@dataclass(frozen=True)
class Rules:
    out_of_sequence: Literal["retain", "override"] = "retain"
    """Whether the rest of an activity that started too early still waits for its predecessors."""
    remaining_work: Literal["after_status_date", "after_work_done"] = "after_status_date"
    """With `after_work_done`, as in MS Project, actual dates count with or without a status date, and that
    moves nothing. The rest of an activity follows the part that is done, or begins at `Activity.resume`."""
    waits_for_future_actuals: bool = True
    """Whether successors wait for an actual finish that lies after the status date. In P6 they do not."""
    lag_calendar: Literal["successor", "predecessor", "project", "elapsed"] = "successor"
    """On which calendar a lag counts, if its link names none. P6 takes the predecessor's."""
    constraints_break_links: bool = False
    """Whether `start_by`, `finish_by`, `start_on` and `finish_on` win against links, as in MS Project."""
    as_late_as_possible: Literal["free_float", "total_float"] = "free_float"
    """Which float that constraint uses up. MS Project takes the total float, and so moves successors."""
    deadline_is_end: bool = False
    """Whether late dates count back from the project's deadline even where it is met, as in P6."""
    total_float: Literal["members", "finish", "smaller"] = "members"
    """That of a summary: the least of its members', its finish's as in P6, or the smaller of its start's
    and its finish's as in MS Project. For an activity, all three are the same."""
    show_link_times: bool = False
    """Whether a finish that a link puts at the beginning of work is shown there, as in P6 and MS Project,
    and not where work last stopped. Likewise a late start at the end of work. It needs working hours."""

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in choices:
                known = wording.listing([repr(each) for each in choices], last="or")
                raise InputError(f"The rule {name} cannot be {value!r}. Use {known}.")


CHOICES: dict[str, tuple[Any, ...]] = {
    name: get_args(hint) or (False, True) for name, hint in get_type_hints(Rules).items()
}
"""The values that each rule can take."""
