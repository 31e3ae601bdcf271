"""What stated links come to among the activities. A summary or a choice stands for its members.

A link between two summaries of 10,000 activities each stands for 100 million. So nothing here spells links
out unless it is asked to: a `Join` holds the two lists.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from xlcpm.common.errors import InputError, Problem
from xlcpm.common.exact import Number, exact, show
from xlcpm.common.wording import listing, quote
from xlcpm.model.deferred import column, stated
from xlcpm.model.records import Activity, Group, Link


class Join(NamedTuple):
    """A link that holds from each of some activities to each of some others. Its lags are no shares."""

    link: Link
    predecessors: Sequence[str]
    successors: Sequence[str]

    def between(self, predecessor: str, successor: str) -> Link:
        link = self.link
        return Link(
            predecessor, successor, link.type, link.lag, link.max_lag, link.calendar, link.cell, link.share
        )


class Members(NamedTuple):
    """The activities that each name stands for."""

    summaries: dict[str, list[str]]
    choices: dict[str, list[str]]

    @classmethod
    def of(cls, activities: Sequence[Activity], groups: Sequence[Group]) -> Members:
        named = column(activities, "choice")
        if not groups and not any(named):
            return cls({}, {})
        ids = column(activities, "id")
        known, choices = set(ids), defaultdict(list)
        for choice, id_ in compress(zip(named, ids, strict=True), named):
            if choice not in known:
                choices[choice].append(id_)
        summaries = {
            group.id: members
            for group in groups
            if group.id not in known and (members := list(filter(known.__contains__, group.members)))
        }
        return cls(summaries, dict(choices))

    def breadth(self, link: Link) -> int:
        """The size of the larger summary that a link names; 0 if it names none."""
        return max(len(self.summaries.get(link.predecessor, ())), len(self.summaries.get(link.successor, ())))


def join_links(
    activities: Sequence[Activity],
    groups: Sequence[Group],
    links: Sequence[Link],
    unruly: Collection[str] = (),
) -> Sequence[Link | Join]:
    """The links among activities alone. Where all are such already, it is the very list that was given.

    `unruly` names the activities that may lie against their links, as work done out of sequence does.
    Raises an `InputError` for the links that a summary cannot have.

    >>> work = [Activity("Dig", 2), Activity("Fence", 4), Activity("Open", 0)]
    >>> [join] = join_links(work, [Group("Build", members=["Dig", "Fence"])], [Link("Build", "Open")])
    >>> join.predecessors, join.successors
    (['Dig', 'Fence'], ['Open'])
    """
    members = Members.of(activities, groups)
    names = members.summaries.keys() | members.choices.keys()
    if has_shares(links) or (
        names and not all(names.isdisjoint(column(links, end)) for end in ("predecessor", "successor"))
    ):
        return _Joining(activities, members, unruly).run(links)
    return links


def summary_ends(
    activities: Sequence[Activity], groups: Sequence[Group], links: Sequence[Link]
) -> Callable[[str, str], list[str]]:
    """Gives a summary's first (`S`) or last (`F`) members: those that no link within it puts after, or
    before, another."""
    joining = _Joining(activities, Members.of(activities, groups), ())
    joining.run(links)
    return joining.outermost


def has_shares(links: Sequence[Link]) -> bool:
    return any(stated(column(links, field)) for field in ("lag_share", "max_lag_share"))


def spell_out(joined: Iterable[Link | Join]) -> Iterator[Link]:
    """One link for each pair of activities."""
    for each in joined:
        if isinstance(each, Link):
            yield each
        else:
            yield from (each.between(p, s) for p in each.predecessors for s in each.successors)


def linked(joined: Iterable[Link | Join]) -> tuple[set[str], set[str]]:
    """The activities that have a successor, and those that have a predecessor."""
    leading, led = set[str](), set[str]()
    for each in joined:
        if isinstance(each, Link):
            leading.add(each.predecessor)
            led.add(each.successor)
        else:
            leading.update(each.predecessors)
            led.update(each.successors)
    return leading, led


def lags_out_of_order(lag: Number, max_lag: Number) -> str:
    remedy = "Raise the one or lower the other."
    return f"the maximum lag ({show(max_lag)}) is below the minimum lag ({show(lag)}). {remedy}"


class _Refusal(Exception):
    """A link means nothing, or more than one thing."""


class _Joining:
    def __init__(self, activities: Sequence[Activity], members: Members, unruly: Collection[str]) -> None:
        self._activities, self._unruly = activities, unruly
        self._summaries, self._choices = self._members = members
        self._joined: list[Link | Join] = []
        self._entering: dict[str, list[Link | Join]] = defaultdict(list)
        self._indexed = 0
        self._ends: dict[tuple[str, str, bool], list[str]] = {}
        self._in_step: list[tuple[str, Link]] = []
        """The summaries of which a link needs the one start, and that have several first activities."""

    def run(self, links: Sequence[Link]) -> list[Link | Join]:
        summaries, choices, problems = self._summaries, self._choices, []
        of_summaries = []
        for link in links:
            if link.predecessor in summaries or link.successor in summaries:
                of_summaries.append(link)
            elif link.predecessor in choices or link.successor in choices or _has_share(link):
                problems += self._add(link)
            else:
                self._joined.append(link)
        # Smaller summaries come first, so that the links within a summary are known when its ends are sought.
        # With choices no ends are sought, and every variant keeps the order that its project has.
        for link in of_summaries if choices else sorted(of_summaries, key=self._members.breadth):
            problems += self._add(link)
        for summary, link in self._in_step:
            if not self._start_together(self._end(summary, "S")):
                problems.append(Problem(self._no_single_end(summary, "S"), link.cell))
        if problems:
            raise InputError(*problems)
        return self._joined

    @cached_property
    def _by_id(self) -> dict[str, Activity]:
        return {activity.id: activity for activity in self._activities}

    def _add(self, link: Link) -> list[Problem]:
        try:
            self._joined += self._joins(link)
        except _Refusal as refusal:
            return [Problem(str(refusal), link.cell)]
        return []

    def _joins(self, link: Link) -> list[Join]:
        self._refuse_own_member(link.predecessor, link.successor)
        self._refuse_own_member(link.successor, link.predecessor)
        if link.predecessor in self._summaries and _has_share(link):
            raise _Refusal(
                f"the summary {quote(link.predecessor)} has no duration to take a share of. "
                "Give the lag in days."
            )
        # "After the last of them" and "before the first of them" hold for each. All else needs the very one.
        leaves, enters = link.type[:1], link.type[1:]
        before = self._side(link, link.predecessor, leaves, needs_one=leaves == "S" or link.has_maximum)
        after = self._side(link, link.successor, enters, needs_one=enters == "F" or link.has_maximum)
        if _has_share(link):
            return [Join(self._in_days(link, each), [each], after) for each in before]
        return [Join(link, before, after)]

    def _refuse_own_member(self, outer: str, inner: str) -> None:
        if outer in self._summaries:
            own, others = self._summaries[outer], self._summaries.get(inner, [inner])
            if len(others) <= len(own) and not set(others).isdisjoint(own):
                raise _Refusal(
                    f"{quote(inner)} lies under the summary {quote(outer)}, so they cannot be linked. "
                    "Remove the link."
                )

    def _in_days(self, link: Link, predecessor: str) -> Link:
        # The scheduler names a predecessor that does not exist.
        duration = exact(self._by_id[predecessor].duration) if predecessor in self._by_id else 0
        lag = link.lag if link.lag_share is None else exact(exact(link.lag_share) * duration)
        most = link.max_lag if link.max_lag_share is None else exact(exact(link.max_lag_share) * duration)
        if most is not None and most < lag:
            raise _Refusal(lags_out_of_order(exact(lag), exact(most)))
        return replace(link, lag=lag, max_lag=most, share=link.lag_share, lag_share=None, max_lag_share=None)

    def _side(self, link: Link, name: str, end: str, needs_one: bool) -> Sequence[str]:
        if name not in self._summaries:
            return self._choices.get(name, [name])
        found = self._end(name, end, surely=not needs_one)
        if needs_one and len(found) > 1:
            if end == "F":
                raise _Refusal(self._no_single_end(name, end))
            self._in_step.append((name, link))
        return found

    def _end(self, summary: str, end: str, surely: bool = False) -> list[str]:
        """The members that may be the first to start (`S`), or the last to finish (`F`)."""
        # An activity that drops out takes its links along, so with choices no link can be relied on.
        return self._summaries[summary] if self._choices else self.outermost(summary, end, surely)

    def outermost(self, summary: str, end: str, surely: bool = False) -> list[str]:
        """With `surely`, only the links count that hold whatever the calendars and the facts may be."""
        if (summary, end, surely) not in self._ends:
            members = self._summaries.get(summary, [])
            covered = self._covered(members, end, surely)
            self._ends[summary, end, surely] = [id_ for id_ in members if id_ not in covered] or members
        return self._ends[summary, end, surely]

    def _covered(self, members: Sequence[str], end: str, surely: bool) -> Container[str]:
        """The members that start no earlier than another one (`S`), or finish no later than one (`F`)."""
        inside, entering, covered = set(members), self._links_into(), set[str]()
        types = {"FS", "SS" if end == "S" else "FF"}
        if surely:
            inside = {id_ for id_ in inside if id_ not in self._unruly}
            # A finish is compared in working time, so on another calendar it may come days earlier.
            if end == "F" and len({self._by_id[id_].calendar for id_ in inside}) > 1:
                types.remove("FF")
        within = {id(each): each for member in inside for each in entering.get(member, ())}
        for link, predecessors, successors in map(_as_join, within.values()):
            if link.type in types and link.lag >= 0 and not inside.isdisjoint(predecessors):
                covered.update(successors if end == "S" else predecessors)
        return covered & inside

    def _links_into(self) -> dict[str, list[Link | Join]]:
        """All that has been joined so far, by its successors."""
        for each in self._joined[self._indexed :]:
            for successor in each.successors if isinstance(each, Join) else (each.successor,):
                self._entering[successor].append(each)
        self._indexed = len(self._joined)
        return self._entering

    def _start_together(self, ids: Sequence[str]) -> bool:
        """Whether the same things, and only those, decide when each of these activities starts."""
        entering = self._links_into()

        # Activities with the very same links need one look only, which matters where those are large joins.
        samples = {}
        for activity in map(self._by_id.__getitem__, ids):
            links = entering[activity.id]
            holds_finish = any(_as_join(each).link.type[1] == "F" for each in links)
            own = activity.calendar, activity.not_before, activity.duration if holds_finish else None
            samples[own, tuple(map(id, links))] = links
        causes = ((own, _terms(links)) for (own, _), links in samples.items())
        first = next(causes)
        return all(other == first for other in causes)

    def _no_single_end(self, summary: str, end: str) -> str:
        which = "starts first" if end == "S" else "finishes last"
        candidates = listing([quote(id_) for id_ in self._end(summary, end)], most=4, last="or")
        return (
            f"this link depends on which activity of the summary {quote(summary)} {which}, and that "
            f"could be {candidates}. Link to one of them, or to a milestone there."
        )


def _has_share(link: Link) -> bool:
    return link.lag_share is not None or link.max_lag_share is not None


def _as_join(each: Link | Join) -> Join:
    return each if isinstance(each, Join) else Join(each, [each.predecessor], [each.successor])


def _terms(entering: Iterable[Link | Join]) -> set[tuple[str, str, Number, str | None]]:
    """What some links ask of the activity that they enter."""
    joins = map(_as_join, entering)
    return {(p, link.type, link.lag, link.calendar) for link, predecessors, _ in joins for p in predecessors}
