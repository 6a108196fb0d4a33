"""Dotted paths into a scenario document, such as `firms."St. Louis".demand`.

The items of a list count from 1, and a `*` matches all names or items, or any part of a name.
"""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from ...core import limits
from ...core.errors import InputError, shown, suggestion
from .lookalikes import fitting

Document = dict[str, Any]
# The keys that lead to a value, with list positions counted from 0.
Location = tuple[str | int, ...]

AGENT_GROUPS = ("suppliers", "firms", "defenders", "attackers")
_NAMED_TABLES = (*AGENT_GROUPS, "events")

_SEGMENT = re.compile(r"""("(?:[^"\\]|\\.)*"|'[^']*'|[^.]+)(?:\.(?=.)|$)""", re.DOTALL)
_BARE = re.compile(r"[\w-]+")


def format_path(location: Location) -> str:
    """The dotted path of a location."""
    return ".".join(map(_format_key, location))


def _format_key(key: str | int) -> str:
    if isinstance(key, int):
        return str(key + 1)
    return key if _BARE.fullmatch(key) else json.dumps(key, ensure_ascii=False)


def split_path(path: str) -> list[str | None]:
    """The keys of a dotted path, with `None` for each `*`."""
    segments = _SEGMENT.findall(path)
    if not 0 < len(segments) <= limits.NESTING or ".".join(segments) != path:
        raise InputError.at(shown(path), "is not a dotted path. Write it like firms.store.demand.")
    return [None if segment == "*" else _unquoted(segment) for segment in segments]


def _unquoted(segment: str) -> str:
    if len(segment) < 2 or segment[0] != segment[-1] or segment[0] not in "\"'":
        return segment
    try:
        return json.loads(segment)
    except ValueError:
        return segment[1:-1]


def locate(document: Document, path: str) -> list[Location]:
    """Every place that a path names, whether or not it holds a value yet.

    Under a `*`, agents that lack the table to be changed are passed over, if any other has it.
    """
    keys = split_path(_quoted_again(document, path))
    _check_group(document, keys, path)
    found = list(_walk(document, keys, (), path))
    if not found:
        raise InputError.at(path, "the * matches nothing. Check the keys before it.")
    with_parent = [place for place in found if value_at(document, place[:-1]) is not None]
    return with_parent or found


def _check_group(document: Document, keys: list[str | None], path: str) -> None:
    """A table does not show which of its rows became firms."""
    if keys[2:] and keys[0] in AGENT_GROUPS:
        tables = {group: document.get(group) for group in AGENT_GROUPS}
        homes = [g for g, table in tables.items() if isinstance(table, dict) and keys[1] in table]
        if homes and keys[0] not in homes:
            mended = f"{homes[0]}.{path.partition('.')[2]}"
            raise InputError.at(path, f'"{keys[1]}" is one of the {homes[0]}. Write {mended}.')


def _quoted_again(document: Document, path: str) -> str:
    """A path that is split safely, after a shell has taken the quotes from "Acme Inc."."""
    if ".." in path or path.endswith("."):
        tables = [document.get(group) for group in _NAMED_TABLES]
        for name in (name for table in tables if isinstance(table, dict) for name in table):
            if name.endswith(".") or ".." in name:
                path = f"{path}.".replace(f".{name}.", f".{_format_key(name)}.")[:-1]
    return path


def _walk(node: Any, keys: list[str | None], here: Location, path: str) -> Iterator[Location]:
    if not keys:
        yield here
    elif isinstance(node, list):
        for index in _positions(node, keys[0], here, path):
            yield from _walk(node[index], keys[1:], (*here, index), path)
    elif node is None or isinstance(node, dict):
        for key, rest in _entries(node or {}, keys, here, path):
            yield from _walk((node or {}).get(key), rest, (*here, key), path)
    else:
        raise InputError.at(
            path,
            f"{format_path(here)} is {shown(node)}, which has no parts. "
            f"Set {format_path(here)} itself.",
        )


def _positions(items: list[Any], key: str | None, here: Location, path: str) -> range:
    if key is None:
        return range(len(items))
    if key.isdecimal() and len(key) < 10 and 1 <= int(key) <= len(items):
        return range(int(key) - 1, int(key))
    raise InputError.at(
        path, f"{format_path(here)} is a list. Name an item from 1 to {len(items)}, or use *."
    )


def _entries(
    table: Document, keys: list[str | None], here: Location, path: str
) -> list[tuple[str, list[str | None]]]:
    """The keys of a table that a path goes on with, each with the rest of the path."""
    first, *rest = keys
    if first is None:
        return [(key, rest) for key in table]
    # A shell strips the quotes from a name with dots in it, so try the keys joined too.
    for count in range(len(keys), 0, -1):
        joined = ".".join(key or "*" for key in keys[:count])
        if joined in table:
            return [(joined, keys[count:])]
    if rest and "*" in first and here and here[-1] in (*AGENT_GROUPS, "sites"):
        pattern = re.sub(r"[?[]", r"[\g<0>]", first)
        return [(key, rest) for key in fitting(pattern, table)]
    if rest and len(here) == 1 and here[0] in _NAMED_TABLES:
        raise InputError.at(
            path, f'none of the {here[0]} is named "{first}". {suggestion(first, table)}'
        )
    if rest and not here and first not in _NAMED_TABLES:
        for group in AGENT_GROUPS:
            if isinstance(table.get(group), dict) and first in table[group]:
                raise InputError.at(path, f"starts with a name. Write {group}.{path}.")
    return [(first, rest)]


def value_at(document: Document, location: Location) -> Any:
    """The value at a location, or `None` if there is none."""
    node: Any = document
    for key in location:
        if node is None:
            break
        node = node[key] if isinstance(key, int) else node.get(key)
    return node


def assigned(
    document: Document,
    values: Mapping[str, Any],
    rivals: Callable[[Location], Iterable[Location]] = lambda _: (),
) -> Document:
    """A copy of a document with values set by dotted path. `None` removes a value.

    `rivals` gives the locations whose values are removed when one is set at a location.
    """
    document = plain(document)
    for path, value in values.items():
        for *parents, last in reversed(locate(document, path)):
            if value is None and value_at(document, (*parents, last)) is None:
                continue
            for *table, key in () if value is None else rivals((*parents, last)):
                if isinstance(keys := value_at(document, tuple(table)), dict):
                    keys.pop(key, None)
            node: Any = document
            for key in parents:
                if isinstance(key, str) and node.get(key) is None:
                    node[key] = {}
                node = node[key]
            if value is None:
                del node[last]
            else:
                node[last] = plain(value)
    return document


def plain(value: Any) -> Any:
    """A copy of a value in the types of JSON: no tuples, arrays or numpy numbers."""
    if type(value) in (str, float, int, bool):  # Most are, and the tests below are slow.
        return value
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value
