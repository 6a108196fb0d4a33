"""Users' text in figures: drawn as typed, in a font that has its characters."""

import re
from functools import cache
from unicodedata import east_asian_width

from matplotlib import font_manager
from matplotlib.text import Text

_FONT = "DejaVu Sans"
# Tried in this order for what the main font lacks. The last ships with matplotlib, and draws a
# box that names the script.
_FALLBACKS = (
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "Source Han Sans", "WenQuanYi Zen Hei"),
    *("Hiragino Sans", "PingFang SC", "Apple SD Gothic Neo", "Arial Unicode MS"),
    *("Yu Gothic", "Microsoft YaHei", "Malgun Gothic", "Nirmala UI", "Leelawadee UI"),
    *("Noto Sans Devanagari", "Noto Sans Thai", "Last Resort High-Efficiency"),
)
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


def brief(text: object, most: int = 28) -> str:
    """A name on one line. A long one loses its middle, since names often differ at the end."""
    line = _CONTROL.sub(" ", str(text))
    if breadth(line) <= most:
        return line
    half = max(1, (most - 1) * len(line) // breadth(line) // 2)
    return f"{line[:half]}…{line[-half:]}"


def on_two_lines(name: str, most: int) -> str:
    """A name on two lines if it is too long for one, and has somewhere to break."""
    if breadth(name) <= most or (at := middle_break(name)) is None:
        return brief(name, most)
    return f"{brief(name[:at].rstrip(), most)}\n{brief(name[at:], most)}"


def middle_break(text: str) -> int | None:
    """Where a second line should start: after the space or the dot that is nearest the middle."""
    breaks = (found.end() for found in re.finditer(r" |\.(?=[^\d ])", text))
    return min(breaks, key=lambda at: abs(2 * at - 1 - len(text)), default=None)


def breadth(text: str) -> int:
    """How many letters wide a text is. A Chinese, Japanese or Korean character counts as two."""
    return sum(1 + (east_asian_width(character) in "WF") for character in text)


def keep_literal(text: Text) -> None:
    """Keep a text from being read as mathematics, and find fonts for it."""
    text.set_parse_math(False)
    text.set_usetex(False)
    words = text.get_text()
    if not words.isascii() and not set(map(ord, words.replace("\n", ""))) <= _characters():
        text.set_fontfamily([_FONT, *_installed_fallbacks()])


@cache
def _characters() -> frozenset[int]:
    return frozenset(font_manager.get_font(font_manager.findfont(_FONT)).get_charmap())


def _installed_fallbacks() -> list[str]:
    installed = set(font_manager.get_font_names())
    return [family for family in _FALLBACKS if family in installed]
