"""Lists that are made only if somebody looks at them, which for a large project saves much time."""

from __future__ import annotations

from collections import UserList
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import MISSING, fields
from functools import cache, cached_property
from typing import Any, Generic, Protocol, TypeVar, cast

from xlcpm.common.errors import InputError
from xlcpm.common.wording import listing

T = TypeVar("T")


class Recipe(Protocol[T]):
    def make(self) -> list[T]: ...


class Deferred(UserList[T]):
    """Behaves as the list that its recipe makes."""

    def __init__(self, items: Iterable[T] = (), recipe: Recipe[T] | None = None) -> None:
        self.recipe = recipe
        if recipe is None:
            self.data = list(items)

    @cached_property
    def data(self) -> list[T]:  # type: ignore[override]
        assert self.recipe
        return self.recipe.make()

    def __iter__(self) -> Iterator[T]:
        """A `UserList` would fetch each item by its place, which takes many times as long."""
        return iter(self.data)

    @property
    def is_made(self) -> bool:
        return "data" in vars(self)

    def copy(self) -> Deferred[T]:
        return Deferred(self) if self.is_made else Deferred(recipe=self.recipe)

    __copy__ = copy


class _Snapshot(Generic[T]):
    """The values of some records, field by field. To make the records themselves takes many times as long."""

    def __init__(self, kind: Any, size: int, columns: Mapping[str, list[Any]]) -> None:
        """The fields that have no column hold their default throughout, and then one value says it all."""
        self._kind, self._size = kind, size
        self._columns = {each.name: columns.get(each.name, [each.default]) for each in fields(kind)}

    def column(self, name: str) -> list[Any]:
        values = self._columns[name]
        return values if len(values) == self._size else values * self._size

    def make(self) -> list[T]:
        return list(map(self._kind, *map(self.column, self._columns)))


def _unused(records: Sequence[Any], defaults: Mapping[str, object]) -> Collection[str]:
    """The fields in which every record holds the default itself. One walk over the records finds them all."""
    unused, rest = dict(defaults), iter(records)
    while unused and (odd := _first_odd(tuple(unused))(rest, *unused.values())):
        unused = {name: default for name, default in unused.items() if getattr(odd, name) is default}
    return unused.keys()


@cache
def _first_odd(names: tuple[str, ...]) -> Callable[..., Any]:
    """Writes the search for a record that differs from some values. `_getter` says why that is quicker."""
    assert all(map(str.isidentifier, names))
    differs = " or ".join(f"each.{name} is not {name}" for name in names)
    code = f"lambda records, {', '.join(names)}: next((each for each in records if {differs}), None)"
    return cast(Callable[..., Any], eval(code))


def snapshot(kind: type[T], records: Sequence[T]) -> Deferred[T]:
    """Copies of the records, which no later change to them reaches."""
    if values := _unmade(records):
        return Deferred(recipe=values)
    defaults = {each.name: each.default for each in fields(cast(Any, kind))}
    used = defaults.keys() - _unused(records, defaults)
    return Deferred(recipe=_Snapshot(kind, len(records), {name: column(records, name) for name in used}))


def of_columns(kind: type[T], columns: Mapping[str, Iterable[Any]]) -> Deferred[T]:
    """Records with these values, by field. With no columns at all there are no records."""
    lists, known = {name: list(values) for name, values in columns.items()}, fields(cast(Any, kind))
    names, needed = [each.name for each in known], [each.name for each in known if each.default is MISSING]
    if unknown := [name for name in lists if name not in names]:
        raise InputError(f'{kind.__name__} has no field "{unknown[0]}". Its fields are {", ".join(names)}.')
    sizes = set(map(len, lists.values()))
    if len(sizes) > 1 or (lists and not lists.keys() >= set(needed)):
        raise InputError(
            f"The columns for {kind.__name__} must be equally long, and include {listing(needed)}."
        )
    return Deferred(recipe=_Snapshot(kind, sizes.pop(), lists)) if lists else Deferred()


def _unmade(records: Sequence[T]) -> _Snapshot[T] | None:
    """The values of a snapshot whose records nobody has looked at, and so nobody has changed."""
    if isinstance(records, Deferred) and isinstance(records.recipe, _Snapshot) and not records.is_made:
        return records.recipe
    return None


def column(records: Sequence[Any], name: str) -> list[Any]:
    """One field of each record. A snapshot gives it without making its records."""
    if values := _unmade(records):
        return values.column(name)
    return _getter(name)(records)


@cache
def _getter(name: str) -> Callable[[Sequence[Any]], list[Any]]:
    """Python reads an attribute twice as fast where its name stands in the code, so this writes that code."""
    assert name.isidentifier()
    return cast(
        Callable[[Sequence[Any]], list[Any]], eval(f"lambda records: [each.{name} for each in records]")
    )


def stated(values: list[T | None]) -> dict[int, T]:
    """The values that are not None, by their place. Most columns have none, which is quickly seen."""
    if values.count(None) == len(values):
        return {}
    return {place: value for place, value in enumerate(values) if value is not None}
