"""The text of a Predecessors or Successors cell: `A, B`, `3FS+2d`, `A SF+0..11ed`, `EF`, `['A', 'B']`.

Known IDs are matched first, the longest at each place, so that `A-1` and `Site prep` work as IDs.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from xlcpm.common.cells import Value
from xlcpm.common.wording import listing
from xlcpm.reading.values import vocabulary
from xlcpm.reading.values.durations import Scale, unit_named
from xlcpm.reading.values.findings import BadValueError
from xlcpm.reading.values.names import Names
from xlcpm.reading.values.relations import PLAIN, Lag, Relation, check_range, link_code, read_lag
from xlcpm.reading.values.text import fold, narrow, quoted, squash, text_of

Mention = tuple[str, Relation]
"""An ID as the table spells it, and how it is linked."""

_USUAL = re.compile(r"(\S+?) ?(FS|SS|FF|SF)([+-]\d+(?:e?d| days?)?)")
_PERIOD = re.compile(r"=P(-)?(\d+)D\b")
"""GanttProject writes a lag as `3-FS=P2D`."""
_ADDRESS = re.compile(r" \((?:https?://\S+?|\S+\.(?:md|html|csv))\)")
"""Notion writes the address of its page after each name."""
_TYPE_FIRST = re.compile(r"(?:^|(?<=[,;]))\s*(FS|SS|FF|SF)[ :]?([\w.]+)")
_GAP = re.compile(r"""(?:[\s,;|/&*()\[\]{}'"‘’“”・·。]|\+(?= *\w)|\.(?=\s|$))*""")
_ITEM = re.compile(r"[^,;\n|]*")
_JOINER = re.compile(r" *[-.] *(?=\w)")
_WORD = re.compile(r"[^\W\d_]+")
_CODE = re.compile(r"(?P<lead>[ ]*[:(\[_-]?[ ]*)(?P<code>[^\W\d_]{2})(?![^\W\d_])\)?")
_SIGN = re.compile(r"[ ]*[(,:]?[ ]*(?P<sign>\+ ?-|[+-]|)[ ]*(?=e?\.?\d)")
_AMOUNT = re.compile(r"e?(?:\d+(?:\.\d+)?|\.\d+)(?P<comma>,\d+)?")
_UNIT = re.compile(r" ?(?:e?%|[^\W\d_]+(?: [^\W\d_]+)?(?:\.(?!\.))?)\??")
_RANGE = re.compile(r" *\.\.\.? *(?P<sign>[+-]?) *(?=\.?\d)")
_NEXT_PART = re.compile(r" ?(?=\d)")
_SEPARATORS = re.compile(r"""[,;\n|&/\[\]'"]""")
_RELATION = re.compile(r"(?<=\d)[^\W\d_]{2}(?: *[+-].*)?$|[ :(]*\b(?:fs|ss|ff|sf)\b.*| *\+.*")
_SAMPLE = 300
_LONGEST_NAME = 300
_MOST_UNKNOWN = 20


class Reading(NamedTuple):
    mentions: list[Mention]
    doubt: str | None = None
    """What to warn of, where the text was read in the likelier of two ways."""


class UnknownNameError(BadValueError):
    def __init__(self, *names: str) -> None:
        super().__init__(f"no activity {listing([quoted(name) for name in names], last='or')}.")
        self.names = names


class LinkSyntax:
    """Reads the cells of one column. `first_cell` shows what the column's author writes for no link."""

    def __init__(self, names: Names, scale: Scale, language: str | None = None, first_cell: str = "") -> None:
        self.names = names
        self.scale = scale
        self.language = language
        self._first_cell = first_cell
        self._relations: dict[tuple[str | None, str, str], Relation] = {}

    def read_usual(self, text: str) -> list[Mention] | None:
        """A short cut for IDs between commas, some with a type and a lag. None for any other cell."""
        ids = self.names.ids
        if text in ids:
            return [(text, PLAIN)]
        if self._has_commas_in_ids:
            return None
        found = {}
        for item in text.split(";" if ";" in text else ","):
            item = item.strip()
            if item in ids:
                found[item] = item, PLAIN
            elif (parts := _USUAL.fullmatch(item)) and parts[1] in ids:
                found[item] = parts[1], self.relation(parts[2], parts[3], "")
            else:
                return None
        return list(found.values())

    def read(self, text: str) -> Reading:
        try:
            return _Scan(self, text, exact=True).run()
        except UnknownNameError:
            if self._means_no_link(text):
                return Reading([])
        text = _ADDRESS.sub("", text)
        text = _PERIOD.sub(lambda lag: f"{lag[1] or '+'}{lag[2]}d", text)
        text = _TYPE_FIRST.sub(self._type_last, text)
        return _Scan(self, narrow(text), exact=False).run()

    def relation(self, code: str | None, least: str, most: str) -> Relation:
        key = (code, least, most)
        if key not in self._relations:
            low = read_lag(least, self.scale) if least else Lag()
            high = read_lag(most, self.scale) if most else None
            check_range(low, high)
            self._relations[key] = Relation(link_code(code or "FS", self.language) or "FS", low, high)
        return self._relations[key]

    def letters(self, word: str) -> list[str] | None:
        """The IDs of single letters run together, where no ID is itself a pair of letters."""
        if self._has_letter_pairs or not 1 < len(word) == len(set(word)) or not word.isalpha():
            return None
        if vocabulary.meaning("words", word) == "undecided":
            return None
        for spelling in (word, word.upper(), word.lower()) if word.isupper() or word.islower() else (word,):
            if all(letter in self.names.ids for letter in spelling):
                return list(spelling)
        return None

    def _type_last(self, found: re.Match[str]) -> str:
        is_turned = found[2] in self.names and found[0] not in self.names
        return f"{found[2]} {found[1]}" if is_turned else found[0]

    def _means_no_link(self, text: str) -> bool:
        bare = narrow(text).strip("[](){}'\" ")
        if not is_no_link(bare) or (bare[:1].isalpha() and bare in self.names):
            return False
        if bare.isupper() and text != self._first_cell and (letters := self.letters(bare)):
            raise BadValueError(
                f"{quoted(text)} could mean no link, or {listing(letters)}. "
                f'Leave the cell empty, or write "{", ".join(letters)}".'
            )
        return True

    @cached_property
    def has_numeric_ids(self) -> bool:
        return any(map(str.isdecimal, self.names.ids))

    @cached_property
    def _has_commas_in_ids(self) -> bool:
        return any("," in id_ or ";" in id_ for id_ in self.names.ids)

    @cached_property
    def _has_letter_pairs(self) -> bool:
        return any(len(id_) == 2 and id_.isalpha() for id_ in self.names.ids)


def is_no_link(text: str) -> bool:
    """Whether a text that is no ID says that there is no link."""
    return (
        text in ("0", "0.0", "-1", "∅", "Ø", "ø")
        or vocabulary.says_nothing(text)
        or vocabulary.meaning("words", text) == "edge"
        or (text.isalpha() and len(text) > 1 and vocabulary.meaning("answers", text) == "no")
    )


def tokens(values: Sequence[Value]) -> set[str]:
    """Roughly the names in some cells of links, folded."""
    texts = (narrow(text_of(value)[:1000]) for value in islice((v for v in values if v is not None), _SAMPLE))
    items = {fold(item) for text in texts for item in _SEPARATORS.split(text)}
    items = {(_RELATION.sub("", item) or item).removesuffix(".0") for item in items}
    return {
        part for item in items for part in (item.split() if item.replace(" ", "").isdecimal() else [item])
    } - {""}


class _Scan:
    """One pass through a text: for IDs as they are spelt, or else for any case, names and run-on letters."""

    def __init__(self, syntax: LinkSyntax, text: str, exact: bool) -> None:
        self.syntax = syntax
        self.text = text
        self.exact = exact
        names = syntax.names
        self.is_name: Callable[[str], bool] = names.ids.__contains__ if exact else names.__contains__
        self.reach = min(names.longest_id if exact else names.longest + 8, _LONGEST_NAME)
        self.mentions: list[Mention] = []
        self.doubt: str | None = None

    def run(self) -> Reading:
        unknown = []
        position = 0
        while position < len(self.text):
            end = self._mention(position)
            if end is None:
                end = _end(_GAP, self.text, position)
            if end == position and not self.exact:
                end = self._filler(position)
            if end == position:
                end = max(_end(_ITEM, self.text, position), position + 1)
                unknown.append(self._culprit(position, end))
                if self.exact or len(unknown) == _MOST_UNKNOWN:
                    break
            position = end
        if unknown:
            raise UnknownNameError(*dict.fromkeys(unknown))
        return Reading(self.mentions, self.doubt)

    def _mention(self, start: int) -> int | None:
        """Takes a name and its relation, and tells where they end."""
        text = self.text
        if text[start] in " ,;":
            return None
        for end in range(min(len(text), start + self.reach), start, -1):
            name = text[start:end]
            if name[-1] == " " or not self.is_name(name):
                continue
            relation, stop = self._relation(name, end)
            if (after := self._boundary(name, stop)) is not None:
                self.mentions.append((self.syntax.names.find(name) or name, relation))
                return after
        return None

    def _boundary(self, name: str, position: int) -> int | None:
        """Where the next name may begin, if a name may end here."""
        text = self.text
        if position == len(text) or _end(_GAP, text, position) > position:
            joined = _JOINER.match(text, position)
            if not joined or "-" not in joined[0]:
                return position
        joined = _JOINER.match(text, position)
        if not joined or self.exact or ("." in joined[0] and name[-1].isdecimal()):
            return None
        self.doubt = f"{quoted(text)} is read as a list, not as a range. Commas would make that plain."
        return joined.end()

    def _filler(self, start: int) -> int:
        """Takes a word that is no name: "and", "start" among others, or letters run together."""
        word = _WORD.match(self.text, start)
        if not word or self.text[word.end() : word.end() + 1].isdecimal():
            return start
        meaning = vocabulary.meaning("words", word[0])
        is_item = not self.text[word.end() : _end(_ITEM, self.text, start)].strip("]')\" ")
        if (
            meaning == "and"
            and self.mentions
            and not is_item
            and not (len(word[0]) == 1 and word[0].isupper())
        ):
            return word.end()
        if letters := self.syntax.letters(word[0]):
            self.mentions += [(letter, PLAIN) for letter in letters]
            return word.end()
        return word.end() if meaning == "edge" and is_item else start

    def _relation(self, name: str, position: int) -> tuple[Relation, int]:
        """The type and lags that follow a name, and where they end."""
        text = self.text
        code = self._code(name, position)
        after_code = code.end() if code else position
        sign = _SIGN.match(text, after_code)
        if sign and not self._is_lag(name, code, sign):
            sign = None
        least, end = self._lag(sign["sign"], sign.end()) if sign else ("", after_code)
        most = ""
        if (code or sign) and (dots := _RANGE.match(text, end)):
            most, end = self._lag(dots["sign"], dots.end())
            if least[-1:].isdecimal() and (unit := _UNIT.search(most)):
                least += unit[0]
        if not code and not sign:
            return PLAIN, position
        return self.syntax.relation(code["code"] if code else None, least, most), end

    def _code(self, name: str, position: int) -> re.Match[str] | None:
        code = _CODE.match(self.text, position)
        if not code or not link_code(code["code"]):
            return None
        sign = _SIGN.match(self.text, code.end())
        if sign and sign["sign"] and "," not in sign[0]:
            return code
        if code["lead"] and any(self._names_from(code.start("code"))):
            return None
        is_english = squash(code["code"]) in vocabulary.by_language("link_codes")["en"]
        if code["lead"] or not name[-1].isalpha():
            return code if is_english or code["code"].isupper() or name[-1].isdecimal() else None
        if is_english and self.syntax.letters(name + code["code"]):
            raise BadValueError(
                f"{quoted(name + code['code'])} could be three activities, or a link type. "
                f'Write "{", ".join(name + code["code"])}" or "{name} {code["code"]}".'
            )
        return code if is_english else None

    def _names_from(self, start: int) -> Iterator[str]:
        """The names that begin here and end where a word does."""
        text = self.text
        for end in range(start + 1, min(len(text), start + self.reach) + 1):
            if not text[end : end + 1].isalnum() and self.is_name(text[start:end]):
                yield text[start:end]

    def _is_lag(self, name: str, code: re.Match[str] | None, sign: re.Match[str]) -> bool:
        """Whether the number after a name is its lag, and not the next ID."""
        text = self.text
        if "," in sign[0] and not (code and "(" in code["lead"]):
            return False
        if code and (sign["sign"] or code["lead"].strip() or " " not in sign[0]):
            return True
        if not code and not sign["sign"]:
            return False
        lag, end = self._lag("", sign.end())
        others = list(self._names_from(sign.end()))
        if not others or (len(others[-1]) < len(lag)) or _RANGE.match(text, end):
            return True
        other = others[-1]
        if other != lag or (not code and re.search(r"\d *[-+] *\w+ *[-+] *\d", _ITEM.findall(text)[0])):
            return False
        spelt = f"{name}{code['code'] if code else 'FS'}{sign['sign'] or '+'}{lag}"
        if sign["sign"] == "+":
            self.doubt = (
                f'{quoted(text)} is read as the lag "{spelt}". For two activities, write "{name}, {other}".'
            )
            return True
        listed = f"{name}{code['code'] if code else ''}, {other}"
        raise BadValueError(
            f'{quoted(text)} could be two activities, or one with a lag. Write "{listed}" or "{spelt}".'
        )

    def _lag(self, sign: str, start: int) -> tuple[str, int]:
        """The text of a lag with its units, as in `1,5 Tage` or `1d 4h`, and where it ends."""
        end, has_unit = self._part(start)
        while has_unit and (gap := _NEXT_PART.match(self.text, end)):
            further, has_unit = self._part(gap.end())
            end = further if has_unit else end
        return sign[-1:] + self.text[start:end], end

    def _part(self, start: int) -> tuple[int, bool]:
        amount = _AMOUNT.match(self.text, start)
        if not amount:
            return start, False
        if (end := self._unit(amount.end())) > amount.end():
            return end, True
        # In `3+1,5` the comma parts two links, unless semicolons do that here or 5 cannot be an ID.
        if amount["comma"] and ";" not in self.text and self.syntax.has_numeric_ids:
            if self.syntax.language not in (None, "en"):
                self.doubt = (
                    f"{quoted(self.text)} is read as two links. If {amount[0]} is one lag, give it a unit."
                )
            return amount.start("comma"), False
        return amount.end(), False

    def _unit(self, start: int) -> int:
        found = _UNIT.match(self.text, start)
        if not found:
            return start
        for unit in (found[0], found[0].rsplit(" ", 1)[0]):
            word = unit.strip(" ?")
            is_unit = word.endswith("%") or word == "m" or unit_named(word)
            # After a space, `D` in `A+2 D` is the next activity, if there is one of that name.
            is_id = unit.startswith(" ") and word in self.syntax.names.ids
            if is_unit and not is_id and not (unit.startswith(" ") and self._runs_on(start + len(unit))):
                return start + len(unit)
        return start

    def _runs_on(self, position: int) -> bool:
        return self.text[position : position + 1].isdecimal()

    def _culprit(self, start: int, end: int) -> str:
        """The part of an item that is to blame: without its relation, and without known IDs after it."""
        item = self.text[start:end].strip("[](){}'\" ") or self.text[start:end]
        if self.exact:
            return item
        head = self.text[:start].rstrip(" ")
        if head and head[-1] not in ",;\n|['\"(" and not re.fullmatch(r"\S*\d\S*|\w\b.*", item):
            item = re.split(r"[,;\n|]", head)[-1].strip() + self.text[len(head) : start] + item
        bare = re.sub(r"(?i)(?<=\S) *(?:(?:FS|SS|FF|SF)(?: *[+-].*)?|\+ *\d.*)$", "", item[:_LONGEST_NAME])
        first, *rest = bare.split() or [item]
        return item if self.is_name(bare) else first if rest and all(map(self.is_name, rest)) else bare


def _end(pattern: re.Pattern[str], text: str, position: int) -> int:
    found = pattern.match(text, position)
    return found.end() if found else position
