"""The theme of a new workbook: the colours and the font that Excel offers there."""

from __future__ import annotations

from xlcpm.hosts.files.markup import DECLARATION

_COLOURS = {
    "dk1": "000000",
    "lt1": "FFFFFF",
    "dk2": "1F3A5F",
    "lt2": "F1F3F6",
    "accent1": "4A7FB5",
    "accent2": "C0272D",
    "accent3": "5B9A68",
    "accent4": "8064A2",
    "accent5": "4BACC6",
    "accent6": "E0A030",
    "hlink": "0563C1",
    "folHlink": "954F72",
}
_FONT = '<a:latin typeface="Calibri"/><a:ea typeface=""/><a:cs typeface=""/>'
_FILL = '<a:solidFill><a:schemeClr val="phClr"/></a:solidFill>'
_STYLES = {
    "fillStyleLst": _FILL,
    "lnStyleLst": f'<a:ln w="9525">{_FILL}</a:ln>',
    "effectStyleLst": "<a:effectStyle><a:effectLst/></a:effectStyle>",
    "bgFillStyleLst": _FILL,
}
_STRENGTHS = 3
"""The format demands a subtle, a moderate and an intense form of each style. Ours are all alike."""


def theme_xml() -> bytes:
    colours = "".join(f'<a:{name}><a:srgbClr val="{rgb}"/></a:{name}>' for name, rgb in _COLOURS.items())
    fonts = f"<a:majorFont>{_FONT}</a:majorFont><a:minorFont>{_FONT}</a:minorFont>"
    styles = "".join(f"<a:{name}>{each * _STRENGTHS}</a:{name}>" for name, each in _STYLES.items())
    return (
        f'{DECLARATION}<a:theme xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main" name="xlcpm">'
        f'<a:themeElements><a:clrScheme name="xlcpm">{colours}</a:clrScheme>'
        f'<a:fontScheme name="xlcpm">{fonts}</a:fontScheme><a:fmtScheme name="xlcpm">{styles}</a:fmtScheme>'
        "</a:themeElements></a:theme>"
    ).encode()
