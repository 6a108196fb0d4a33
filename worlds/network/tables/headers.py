"""Which column each header of a table is, whatever name and unit it is given under."""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from ....core.errors import InputError, Problem, shown, warn
from ....core.formatting import listed
from ...inputs.grids import folded
from ...inputs.hints import misspelt
from ...inputs.tables import Table
from ...inputs.units import bracketed, is_meant_as_unit, unit_of, words_in
from .columns import Key, TableColumn, TableLayout

_MOST_WORDS = 12
_UNKNOWN = "is not a known column, and is ignored."
# Stock that is counted in days is cover.
_AS_TIME = {"safety_stock": "cover"}


class Standing(IntEnum):
    """How good a header's claim to a column is. The least wins."""

    MAPPED = 0
    EXACT = 1
    WITH_UNIT = 2
    SYNONYM = 3


class HeaderMatch(NamedTuple):
    """The column that a header names, and the words that it has for a unit."""

    column: TableColumn
    standing: Standing
    unit: Sequence[str] = ()


def match_of(header: str, layout: TableLayout, renamed: Mapping[str, str]) -> HeaderMatch | None:
    """What a header stands for. `renamed` is the scenario's `[columns]`, by folded header."""
    name = renamed.get(folded(header))
    if name == "":
        return None
    if name and (matched := match_of(name, layout, {})):
        own = bracketed(header) if unit_of(bracketed(header)) else ()
        return _with_unit(layout, matched.column, Standing.MAPPED, matched.unit or own)
    if column := layout.column(header):
        return HeaderMatch(column, Standing.EXACT)
    if folded(header.partition("(")[0]) in layout.ambiguous:
        return None
    words, inside = words_in(header[:200]), bracketed(header[:200])
    for length in range(len(words) if len(words) <= _MOST_WORDS else 0, 0, -1):
        for start in range(len(words) - length + 1):
            name, rest = "".join(words[start:][:length]), words[:start] + words[start + length :]
            column = layout.columns.get(name) or layout.synonyms.get(name)
            if not column:
                continue
            is_unit = column.is_measured and (is_meant_as_unit(rest) or unit_of(rest) is not None)
            if not rest or is_unit or (start == 0 and rest == inside):
                standing = Standing.WITH_UNIT if name in layout.columns else Standing.SYNONYM
                return _with_unit(layout, column, standing, rest)
    return None


def _with_unit(
    layout: TableLayout, column: TableColumn, standing: Standing, words: Sequence[str]
) -> HeaderMatch:
    if column.name in _AS_TIME and (unit := unit_of(words)) and unit.time:
        column = layout.column(_AS_TIME[column.name]) or column
    return HeaderMatch(column, standing, words if column.is_measured else ())


def matches_in(
    table: Table, layout: TableLayout, renamed: Mapping[str, str], others: Sequence[TableLayout]
) -> dict[str, HeaderMatch]:
    """The headers that are read, each with its column. The rest are named in warnings.

    `others` are the tables that come with this one, where a stray column may belong.
    """
    found = {h: matched for h in table.headers if (matched := match_of(h, layout, renamed))}
    matches, problems, ignored, strange = {}, [], {}, []
    for header, matched in found.items():
        rivals = [h for h, each in found.items() if _is_same(each.column.key, matched.column.key)]
        best = min(rivals, key=lambda each: found[each].standing)
        if found[best].standing < matched.standing and matched.standing != Standing.EXACT:
            ignored[header] = f"is ignored, since column {best} gives {matched.column.name}."
        elif found[best].standing < matched.standing:
            ignored[header] = f"is ignored, since [columns] takes {best} for it."
        elif best == header or (
            matched.standing == Standing.EXACT and found[best].column.name != matched.column.name
        ):  # `base_stock` and `policy.level` may share the rows between them.
            matches[header] = matched
        elif matched.standing == Standing.EXACT:
            problems.append(table.twice(header))
        else:
            message = f"could be {matched.column.name}, and so could column {best}."
            mend = f'Keep one of the two, or add [columns] "{header}" = "" to the scenario.'
            problems.append(Problem(table.place(table.header_row, header), f"{message} {mend}"))
    names = {matched.column.name for matched in found.values()}
    for header in dict.fromkeys(table.headers):
        if header in found or renamed.get(folded(header)) == "":
            continue
        meanings = layout.ambiguous.get(folded(header.partition("(")[0]), ())
        if meanings and not names.issuperset(meanings):
            doubt = f"could mean {' or '.join(meanings)}"
            mend = (
                f'Rename it, or say which in the scenario: [columns] "{header}" = "{meanings[0]}".'
            )
            if layout.sure_keys is None:
                problems.append(Problem(table.place(header=header), f"{doubt}. {mend}"))
            ignored[header] = f"{doubt}, and is ignored. {mend}"
        elif hint := _hint(header, layout, others):
            ignored[header] = f"{_UNKNOWN} {hint}"
        else:
            strange.append(header)
    # An export from an ERP has dozens, which would crowd out the warnings that matter.
    for first, *rest in [strange] if strange[2:] else [[header] for header in strange]:
        more = f" So are {listed(rest, 30)}." if rest else ""
        ignored[first] = f"{_UNKNOWN}{more} The usual ones are {layout.usual}."
    missing = [_missing(name, table, layout) for name in layout.required if name not in names]
    if missing or problems:
        raise InputError(*missing, *problems)
    for header, message in ignored.items():
        warn(table.place(header=header), message)
    return matches


def check_renaming(
    columns: Mapping[str, object], layouts: Sequence[TableLayout], place: str
) -> None:
    """Refuse an entry of `[columns]` that leads to no column of these tables, or of a series."""
    names = [column.name for layout in layouts for column in layout.columns.values()]
    problems = []
    for header, name in columns.items():
        if isinstance(name, Mapping):
            if not (own := [layout for layout in layouts if layout.sheet == header]):
                if header != "series":
                    sheets = listed([*(layout.sheet for layout in layouts), "series"], 8)
                    message = f"is not a table. The tables are {sheets}. Quote a header with dots."
                    problems.append(Problem(f"{place}.{header}", message))
                continue
            check_renaming(name, own, f"{place}.{header}")
        elif name not in ("", "date", "period", "day", "week", "month", "year") and not any(
            match_of(str(name), layout, {}) for layout in layouts
        ):
            mend = "Name a column of ours."
            if any(layout.column(header) for layout in layouts):
                mend = f'Put your header first: "{name}" = "{header}".'
            elif match := misspelt(str(name), names):
                mend = f'Did you mean "{match}"?'
            problems.append(Problem(f"{place}.{header}", f"is {shown(name)}. {mend}"))
    if problems:
        raise InputError(*problems)


def _is_same(one: Key, other: Key) -> bool:
    return one in (other, (*other, "mean")) or other == (*one, "mean")


def _hint(header: str, layout: TableLayout, others: Sequence[TableLayout]) -> str | None:
    for other in others:
        matched = match_of(header, other, {})
        if matched and matched.column.name not in other.required:
            return f"It belongs in {other.sheet}, if it describes one of those."
    names = [column.name for column in layout.columns.values()]
    ends = [name for name in names if "_" in name and folded(name).endswith(f".{folded(header)}")]
    if match := misspelt(header.partition("(")[0], names) or (len(ends) == 1 and ends[0]):
        return f'Did you mean "{match}"?'
    return None


def _missing(name: str, table: Table, layout: TableLayout) -> Problem:
    match = misspelt(name, table.headers)
    mend = f'Is it "{match}"? Rename it' if match else "Add it, rename a column"
    seen = ", ".join(header[:30] for header in table.headers[:8])
    return Problem(
        table.place(table.header_row),
        f'has no column "{name}", which {layout.sheet} must have. '
        f"Its headers were read as: {seen}. "
        f'{mend}, or add [columns] "{match or "YOUR HEADER"}" = "{name}" to the scenario.',
    )
