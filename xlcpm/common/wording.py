"""Small turns of phrase that messages and reports share."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, time

from xlcpm.common.exact import Number, show

# Spelled out because strftime follows the machine's locale, and the sentence around it does not.
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

_LONGEST_QUOTE = 60


def caseless(name: str) -> str:
    """The form in which names that differ only in case or spacing are equal."""
    return " ".join(name.casefold().split())


def count(number: Number, noun: str, plural: str | None = None) -> str:
    """A number with its noun.

    >>> count(1, "day"), count(1200, "activity", "activities")
    ('1 day', '1,200 activities')
    """
    return f"{show(number)} {noun if abs(number) == 1 else plural or noun + 's'}"


def quote(text: str) -> str:
    """A text for a message: in quotes, on one line, and cut short if it is long."""
    text = " ".join(text.split())
    text = "".join(letter if letter.isprintable() else "?" for letter in text[: _LONGEST_QUOTE + 1])
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[:_LONGEST_QUOTE]}…"'


def labelled(id_: str, name: str) -> str:
    """An activity's ID with its name, if that says more.

    >>> labelled("A", "Dig"), labelled("Dig", "Dig")
    ('A Dig', 'Dig')
    """
    return f"{id_} {name}" if name and name != id_ else id_


def listing(items: Sequence[str], most: int = 8, last: str = "and", total: int = 0) -> str:
    """Items in a sentence, cut short where there are many. Give the `total` if these are only the first.

    >>> listing(["A", "B", "C"]), listing(["A", "B", "C", "D"], most=2)
    ('A, B and C', 'A, B and 2 more')
    """
    total = total or len(items)
    shown = [*items[:most], f"{total - most:,} more"] if total > most + 1 else list(items)
    return f"{', '.join(shown[:-1])} {last} {shown[-1]}" if len(shown) > 1 else "".join(shown)


def chain(ids: Sequence[str], most: int = 40) -> str:
    """IDs joined by arrows, with the middle of a long chain left out.

    >>> chain("ABC"), chain("ABCDEFG", most=4)
    ('A → B → C', 'A → B → (3 more) → F → G')
    """
    if len(ids) > most + 1:
        half = most // 2
        ids = [*ids[:half], f"({len(ids) - 2 * half:,} more)", *ids[-half:]]
    return " → ".join(ids)


def day(when: date) -> str:
    """A date that reads the same in every country.

    >>> day(date(2027, 3, 3))
    'Wed 3 Mar 2027'
    """
    return f"{WEEKDAYS[when.weekday()]} {when.day} {MONTHS[when.month - 1]} {when.year}"


def hour(when: time) -> str:
    """A time of day. The last moment of a day is the midnight that ends it.

    >>> hour(time(8, 5)), hour(time.max)
    ('08:05', '24:00')
    """
    return "24:00" if when == time.max else f"{when:%H:%M}"
