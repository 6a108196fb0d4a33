"""Scenario documents as text: TOML, or JSON of the same shape."""

import json
import math
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ...core import limits
from ...core.errors import InputError, Problem, shown
from .decoding import decoded, is_encoding
from .files import read_bytes
from .paths import Document, Location, format_path

_TOO_DEEP = f"is nested over {limits.NESTING} levels deep. No scenario needs that: flatten it."
_POSITION = re.compile(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", re.DOTALL)
_ENCODING = re.compile(rb"""^[ \t]*"?encoding"? *[=:] *["']?([\w-]+)""", re.MULTILINE)
# The TOML parser takes quadratic time and memory on a key with thousands of parts.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_ENDLESS_KEY = re.compile(rf"(?:\.{_KEY_PART}){{{4 * limits.NESTING}}}")
# Slips that show in the line itself, the more particular first.
_SLIPS = {
    r"^```": "Delete this line, which is not part of the scenario.",
    r"^(//|/\*)": "Delete the comment. JSON has none, and TOML's start with #.",
    r"^[\]}],?$|,\s*}": "Look for a comma too many before it.",
    r"[“”„‘’]": "Use straight quotes.",
    r"[\xa0\u200b\u3000]": "It holds a special space: retype the spaces.",
    r'"[^"]*\\': "In a path, write / for each backslash.",
    r"[=:]\s*\d+,\d+\s*(#.*)?,?$": "Write numbers with a decimal point and no separators.",
    r"[=:]\s*[\d.]+\s*%": "Write a percentage as a fraction, such as 0.05.",
    r"[=:]\s*\.\d": "Write a 0 before the decimal point.",
    r"[=:]\s*(True|False|TRUE|FALSE)\b": "Write true and false in lower case.",
    r"=\s*(?!true|false)[^\W\d]": "Put text in quotes.",
    r"^\s*\[[^\"']*[^\]\[.A-Za-z0-9_\"'-][^\"']*\]": 'Quote the name, as in [firms."São Paulo"].',
}


def read_document(file: Path) -> Document:
    """The keys and values in a scenario file."""
    data = read_bytes(file)
    page = declared[1].decode() if (declared := _ENCODING.search(data)) else None
    text = decoded(data, file, page if page and is_encoding(page) else None)
    if not text.strip():
        raise InputError.at(file, "is empty. `supplyshock examples` lists scenarios to start from.")
    if sum(map(text.count, ",[{=")) > limits.CELLS:
        mend = "Keep only what is needed."
        raise InputError.at(file, f"is over the limit of {limits.CELLS:,} values. {mend}")
    is_json = file.suffix.lower() == ".json" or text.lstrip().startswith("{")
    try:
        document = json.loads(text, object_pairs_hook=_unique) if is_json else _toml(text)
    except RecursionError:
        raise InputError.at(file, _TOO_DEEP) from None
    except ValueError as error:
        raise _syntax_error(error, text, file) from None
    if not isinstance(document, dict):
        raise InputError.at(file, 'holds no table of keys. Start from {"world": "network"}.')
    check_values(document, file)
    return document


def _toml(text: str) -> Document:
    if _ENDLESS_KEY.search(text):
        raise RecursionError
    return tomllib.loads(text)


def _unique(pairs: list[tuple[str, Any]]) -> Document:
    table = dict(pairs)
    if len(table) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise KeyRepeated(f"has the key {shown(key)} twice in one table. Keep one of the two.")
    return table


class KeyRepeated(ValueError):
    """JSON allows it, and would silently keep the last."""


def _syntax_error(error: ValueError, text: str, file: Path) -> InputError:
    lines = text.rstrip().split("\n")
    if isinstance(error, json.JSONDecodeError):
        cause, number, column = error.msg.removesuffix(" at"), error.lineno, error.colno
    elif match := _POSITION.fullmatch(str(error)):
        cause, number, column = match[1], int(match[2] or len(lines)), int(match[3] or 1)
    elif isinstance(error, KeyRepeated):
        return InputError.at(file, str(error))
    else:
        return InputError.at(file, "holds a number with thousands of digits. Shorten it.")
    number = min(number, len(lines))
    line = lines[number - 1][max(0, column - 80) : column + 80].strip()
    mends = (mend for slip, mend in _SLIPS.items() if re.search(slip, line))
    repeated = "twice" in cause or "overwrite" in cause
    mend = "Keep one of the two." if repeated else next(mends, "Mend the syntax there.")
    return InputError.at(f"{file}, line {number}, column {column}", f"{cause} in `{line}`. {mend}")


def check_values(document: Any, label: object) -> None:
    """Refuse what no key can hold: NaN, infinity, broken text and deep nesting."""
    problems = []
    for location, message in _unfit(document, ()):
        if message == _TOO_DEEP:
            raise InputError.at(label, _TOO_DEEP)
        place = f"{label}: {format_path(location)}".encode(errors="backslashreplace").decode()
        problems.append(Problem(place, message))
    if problems:
        raise InputError(*problems)


def _unfit(value: Any, here: Location) -> Iterator[tuple[Location, str]]:
    if len(here) > limits.NESTING:
        yield here, _TOO_DEEP
    elif isinstance(value, Mapping):
        for key, item in value.items():
            if isinstance(key, str):
                yield from _unfit(key, here)
                yield from _unfit(item, (*here, key))
            else:
                yield here, f"has the key {shown(key)}, which is not text. Put it in quotes."
    elif isinstance(value, list | tuple):
        for index, item in enumerate(value):
            yield from _unfit(item, (*here, index))
    elif isinstance(value, float) and not math.isfinite(value):
        yield here, f"is {value}. Give a finite number, or leave the key out."
    elif isinstance(value, int) and value.bit_length() > 1000:
        yield here, "is a number with hundreds of digits. Shorten it."
    elif isinstance(value, str) and not value.isascii() and re.search("[\ud800-\udfff]", value):
        yield here, "holds half of a Unicode character. Retype the text."


def parse_value(text: str) -> Any:
    """A value typed on a command line: TOML if it is that, else text. Nothing is `None`."""
    if not text.strip():
        return None
    try:
        value = _toml(f"value = {text}")["value"]
        return text if any(_unfit(value, ())) and not isinstance(value, float) else value
    except (ValueError, RecursionError):
        try:
            return text if re.fullmatch(r"0\d+", text) else float(text)  # 007 is a name.
        except ValueError:
            return text


def inline_toml(value: Any, digits: int | None = None) -> str:
    """A value on one line, for `parse_value`. Floats are exact, unless cut to some `digits`."""
    if isinstance(value, Mapping):
        pairs = (f"{_inline_key(key)} = {inline_toml(each, digits)}" for key, each in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list):
        return f"[{', '.join(inline_toml(each, digits) for each in value)}]"
    if digits and isinstance(value, float):
        return f"{value:.{digits}g}"
    return json.dumps(value, ensure_ascii=False, default=str)


def _inline_key(key: object) -> str:
    return str(key) if re.fullmatch(r"\w+", str(key), re.ASCII) else inline_toml(str(key))
