"""Adds our styles to a workbook's own. Entries are only ever appended, and never twice."""

from __future__ import annotations

from collections.abc import Hashable

from lxml import etree

from xlcpm.common.sheets import Style
from xlcpm.hosts.files import markup
from xlcpm.hosts.files.faults import DamagedError, FileError
from xlcpm.hosts.files.markup import MAIN, Element, add, child, ensure, local_name, whole
from xlcpm.hosts.files.number_formats import GENERAL, UNIVERSAL

_FONT = "Calibri"
_FONT_SIZE = 11
_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs")
_BUILT_IN_FORMATS = {code: number for number, code in UNIVERSAL.items()}
_FIRST_CUSTOM_FORMAT = 164
_MOST_CELL_FORMATS = 65_000
_SIDES = {"l": "left", "r": "right", "t": "top", "b": "bottom"}

# The width of a digit as a share of the font's size. Most other fonts are near Arial.
_DIGIT_WIDTHS = {
    "calibri": 0.507,
    "carlito": 0.507,
    "aptos narrow": 0.507,
    "arial narrow": 0.456,
    "times new roman": 0.5,
    "courier new": 0.6,
    "verdana": 0.636,
}
_ARIAL_DIGIT_WIDTH = 0.556
_PIXELS_PER_POINT = 4 / 3


class StyleTable:
    def __init__(self, root: Element) -> None:
        self._root = root
        self._places: dict[str, dict[Hashable, int]] = {}
        self._cells: dict[Style, int] = {}
        self._add_defaults()

    def cell(self, style: Style) -> int:
        """Gives the `s` of a cell that looks so."""
        if style not in self._cells:
            self._cells[style] = self._place("cellXfs", self._cell_format(style))
            if self._cells[style] >= _MOST_CELL_FORMATS:
                raise FileError("has as many cell formats as Excel allows. Copy the table to a new workbook.")
        return self._cells[style]

    def rule(self, style: Style) -> int:
        """Gives the `dxfId` of a conditional format, which holds only what it changes."""
        dxf = _element("dxf")
        if style.bold or style.italic or style.color:
            dxf.append(_emphasis(style))
        if code := style.number_format:
            add(dxf, "numFmt", numFmtId=str(self._number_format(code)), formatCode=code)
        if style.fill:
            dxf.append(_fill(style.fill))
        if style.border:
            dxf.append(_border(style))
        return self._place("dxfs", dxf)

    @property
    def width_scale(self) -> float:
        """Columns are measured in digits of the workbook's first font, but our cells are set in our own."""
        font = next(markup.entries(self._root, "fonts"))
        name, size = child(font, "name"), child(font, "sz")
        try:
            theirs = _digit_pixels(
                _FONT if name is None else name.get("val", _FONT),
                _FONT_SIZE if size is None else float(size.get("val", _FONT_SIZE)),
            )
        except (ValueError, OverflowError) as error:
            raise DamagedError from error
        return _digit_pixels(_FONT, _FONT_SIZE) / theirs

    def _add_defaults(self) -> None:
        """Excel gives the first entries of each list a fixed meaning, so ours must not land there."""
        plain = {"numFmtId": "0", "fontId": "0", "fillId": "0", "borderId": "0"}
        defaults = {
            "fonts": [_font(Style())],
            "fills": [_pattern("none"), _pattern("gray125")],
            "borders": [_border(Style())],
            "cellStyleXfs": [_element("xf", **plain)],
            "cellXfs": [_element("xf", **plain, xfId="0")],
            "cellStyles": [_element("cellStyle", name="Normal", xfId="0", builtinId="0")],
        }
        for name, entries in defaults.items():
            present = ensure(self._root, name, _ORDER)
            for entry in entries[len(present) :]:
                _append(present, entry)

    def _cell_format(self, style: Style) -> Element:
        xf = _element("xf", xfId="0")
        places = {
            ("numFmtId", "applyNumberFormat"): self._number_format(style.number_format or GENERAL),
            ("fontId", "applyFont"): self._place("fonts", _font(style)),
            ("fillId", "applyFill"): self._place("fills", _fill(style.fill)) if style.fill else 0,
            ("borderId", "applyBorder"): self._place("borders", _border(style)),
        }
        for (attribute, switch), place in places.items():
            xf.set(attribute, str(place))
            if place:
                xf.set(switch, "1")
        if alignment := _alignment(style):
            xf.set("applyAlignment", "1")
            add(xf, "alignment", **alignment)
        return xf

    def _number_format(self, code: str) -> int:
        if code in _BUILT_IN_FORMATS:
            return _BUILT_IN_FORMATS[code]
        formats = ensure(self._root, "numFmts", _ORDER)
        for entry in formats:
            if entry.get("formatCode") == code:
                return whole(entry, "numFmtId")
        # Conditional formats number their codes from the same series.
        taken = (whole(entry, "numFmtId") for entry in self._root.iter("{*}numFmt"))
        number = max([_FIRST_CUSTOM_FORMAT - 1, *taken]) + 1
        _append(formats, _element("numFmt", numFmtId=str(number), formatCode=code))
        return number

    def _place(self, name: str, entry: Element) -> int:
        entries = ensure(self._root, name, _ORDER)
        if name not in self._places:
            self._places[name] = {_identity(e): place for place, e in reversed(list(enumerate(entries)))}
        places, identity = self._places[name], _identity(entry)
        if identity not in places:
            places[identity] = len(entries)
            _append(entries, entry)
        return places[identity]


def _element(tag: str, /, **attributes: str) -> Element:
    return etree.Element(f"{{{MAIN}}}{tag}", attributes)


def _append(entries: Element, entry: Element) -> None:
    entries.append(entry)
    entries.set("count", str(len(entries)))


def _identity(element: Element) -> Hashable:
    return local_name(element), frozenset(element.items()), tuple(map(_identity, element))


def _emphasis(style: Style, size: float | None = None) -> Element:
    font = _element("font")
    if style.bold:
        add(font, "b")
    if style.italic:
        add(font, "i")
    if size:
        add(font, "sz", val=f"{size:g}")
    if style.color:
        add(font, "color", rgb="FF" + style.color)
    return font


def _font(style: Style) -> Element:
    font = _emphasis(style, style.size or _FONT_SIZE)
    add(font, "name", val=_FONT)
    add(font, "family", val="2")
    return font


def _pattern(kind: str) -> Element:
    fill = _element("fill")
    add(fill, "patternFill", patternType=kind)
    return fill


def _fill(color: str) -> Element:
    """A cell shows the foreground colour of a solid fill, and a conditional format the background."""
    fill = _pattern("solid")
    add(fill[0], "fgColor", rgb="FF" + color)
    add(fill[0], "bgColor", rgb="FF" + color)
    return fill


def _border(style: Style) -> Element:
    border = _element("border")
    for letter, name in _SIDES.items():
        side = add(border, name)
        if letter in style.border:
            side.set("style", "thin")
            add(side, "color", rgb="FF" + style.border_color)
    return border


def _alignment(style: Style) -> dict[str, str]:
    settings = {
        "horizontal": style.align or ("left" if style.indent else None),
        "vertical": style.vertical,
        "textRotation": style.rotation if style.rotation >= 0 else 90 - style.rotation,
        "wrapText": int(style.wrap),
        "indent": min(style.indent, 250),
        "shrinkToFit": int(style.shrink),
    }
    return {name: str(value) for name, value in settings.items() if value}


def _digit_pixels(font: str, size: float) -> int:
    return max(1, round(size * _PIXELS_PER_POINT * _DIGIT_WIDTHS.get(font.lower(), _ARIAL_DIGIT_WIDTH)))
