"""Turns the bytes of a text file into text."""

from __future__ import annotations

import codecs
import re

from xlcpm.common.errors import InputError
from xlcpm.hosts.files.faults import DamagedError, FileError, NotAWorkbookError

# UTF-32 comes first, because its mark begins as that of UTF-16 does.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Spreadsheets save in these. A few words are too little to choose among all that there are.
_CODE_PAGES = {
    "cp1252": "Western European",
    "mac-roman": "Mac Roman",
    "cp850": "Western European, MS-DOS",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp866": "Cyrillic, MS-DOS",
    "koi8-r": "Cyrillic",
    "gb18030": "Simplified Chinese",
    "big5hkscs": "Traditional Chinese",
    "cp932": "Japanese",
    "euc_jis_2004": "Japanese",
    "cp949": "Korean",
}
_COMMONNESS = {"cp1252": 1.4, "mac-roman": 1.25, "cp850": 0.9}
"""This decides a close call, as where an English text has no more than a dash and a pound sign."""
_SAMPLE_BYTES = 4096
_SAMPLE_LINES = 300
_LETTERS_PER_STRAY_BYTE = 4
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_FOREIGN_WORD = re.compile(r"\w{0,20}[^\x00-\x7f]\w{0,20}")


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """Gives the text, and a warning if its code page had to be guessed."""
    if encoding:
        return _as_told(data, encoding), None
    if certain := next((name for mark, name in _MARKS.items() if data.startswith(mark)), _bare_utf16(data)):
        try:
            return _textual(data.decode(certain)), None
        except UnicodeDecodeError as error:
            raise (DamagedError if data.startswith(tuple(_MARKS)) else NotAWorkbookError) from error
    try:
        return _textual(data.decode("utf-8")), None
    except UnicodeDecodeError:
        _textual(data[:_SAMPLE_BYTES].decode("latin-1"))
        return _nearly_utf8(data) or _guess(data)


def _as_told(data: bytes, encoding: str) -> str:
    try:
        return _textual(data.decode(encoding))
    except LookupError as error:
        raise InputError(f'--encoding: "{encoding}" is not known. Try utf-8, cp1252 or cp1251.') from error
    except (UnicodeError, NotAWorkbookError) as error:
        raise FileError(f"is not text in {encoding}. Try another --encoding, or leave it out.") from error


def _bare_utf16(data: bytes) -> str | None:
    """Separators and digits have a zero byte each, and always on the same side."""
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 20 < len(sample) or min(even, odd) * 2 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _textual(text: str) -> str:
    """Gives the text without the marks at its ends, unless it is no text at all."""
    text = text.lstrip("\ufeff").rstrip("\x1a")
    sample = text[:_SAMPLE_BYTES]
    if len(_CONTROL.findall(sample)) > 3 + len(sample) // 50 or text.startswith(("%PDF", "{\\rtf")):
        raise NotAWorkbookError
    return text


def _nearly_utf8(data: bytes) -> tuple[str, str] | None:
    """Reads UTF-8 that holds a few other bytes. In a code page, few letters would pass for UTF-8."""
    text = data.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - stray < _LETTERS_PER_STRAY_BYTE * stray:
        return None
    line = text.count("\n", 0, text.index("\ufffd")) + 1
    warning = f'The file is UTF-8 but for stray bytes, first in line {line}. They are read as "\ufffd".'
    return _textual(text), warning


def _guess(data: bytes) -> tuple[str, str]:
    import chardet

    first = _NOT_ASCII.search(data)
    start = max(0, data.rfind(b"\n", 0, first.start() if first else 0))
    lines = data[start : start + 256 * _SAMPLE_BYTES].splitlines()
    telling = b"\n".join([line for line in lines if not line.isascii()][:_SAMPLE_LINES])
    fits = {
        codecs.lookup(guess["encoding"] or "cp1252").name: guess["confidence"]
        for guess in chardet.detect_all(telling, ignore_threshold=True, include_encodings=_CODE_PAGES)
    }
    for name in sorted(fits, key=lambda name: -fits[name] * _COMMONNESS.get(name, 1)):
        try:
            text = _textual(data.decode(name))
        except UnicodeDecodeError:
            continue
        word = _FOREIGN_WORD.search(text)
        return text, (
            f"The file does not say how its letters are encoded, and was read as {name} "
            f"({_CODE_PAGES.get(name, 'a guess')}). "
            f'If "{word[0] if word else text[:20]}" looks wrong, name the code page with --encoding.'
        )
    raise FileError(
        'is in an encoding that is not known. Name it with --encoding, or save it as "CSV UTF-8".'
    )
