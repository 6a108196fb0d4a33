"""What a table may hold: which key each column gives, and by which other names it goes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from ...inputs.distributions import Constant, Variate
from ...inputs.grids import folded
from ...inputs.specs import Spec
from ...inputs.times import MEASURED, WHOLE_TIME, Timed
from ..specs import StageSpec

Key = tuple[str, ...]


class TableColumn(NamedTuple):
    """A known column.

    Text is kept as typed, even if it looks like a number. A date is given as a `datetime`, and a
    value as a number, a list or a table.
    """

    name: str
    key: Key
    holds: Literal["value", "text", "truth", "date"] = "value"
    choices: tuple[str, ...] = ()
    time: Timed | None = None  # its mark, if it is a time

    @property
    def is_measured(self) -> bool:
        """Whether it holds numbers, which may have a unit."""
        return self.holds == "value" and not self.choices


class TableLayout(NamedTuple):
    """One kind of table. `layout_of` makes one."""

    sheet: str
    required: tuple[str, ...]
    most_rows: int
    columns: Mapping[str, TableColumn]  # by folded name
    synonyms: Mapping[str, TableColumn]  # likewise
    ambiguous: Mapping[str, tuple[str, ...]]  # what a folded header could mean
    usual: str  # the optional columns that a message offers
    # In a table that people add columns of their own to, the keys whose names are surely ours.
    # Any other column or cell is ignored if it does not fit. With `None`, all are ours.
    sure_keys: frozenset[str] | None = None
    # Finds a column that cannot be listed, since its header has a name in it.
    patterned: Callable[[str], TableColumn | None] | None = None

    def column(self, header: str) -> TableColumn | None:
        """The column whose own name this is."""
        return self.columns.get(folded(header)) or (self.patterned and self.patterned(header))


def layout_of(
    sheet: str,
    required: Sequence[str],
    most_rows: int,
    *,
    specs: Sequence[type[Spec]] = (),
    own: Sequence[TableColumn] = (),
    synonyms: Mapping[str, str] | None = None,
    ambiguous: Mapping[str, str] | None = None,
    usual: str,
    **more: Any,
) -> TableLayout:
    """A table whose columns are the `required` names, every dotted key of `specs`, and its `own`.

    `synonyms` gives the other names of each column, and `ambiguous` the columns that a header
    could mean. Both are lists in one string, with commas between. A synonym of a column that the
    table lacks is left out. `more` are further fields of `TableLayout`.
    """
    columns = {folded(name): TableColumn(name, (name,), "text") for name in required}
    for column in (column for spec in specs for column in _columns_of(spec)):
        # The kinds of a distribution or a policy each bring their own column `kind`.
        earlier = columns.get(folded(column.name), column)
        choices = tuple(dict.fromkeys(earlier.choices + column.choices))
        columns[folded(column.name)] = column._replace(choices=choices)
    for name, key in StageSpec.short_forms.items():
        if full := columns.get(folded(".".join(key))):
            columns[folded(name)] = full._replace(name=name)
    columns |= {folded(column.name): column for column in own}
    others = {
        folded(column.name.replace(".", "")): column
        for column in columns.values()
        if column.time and column.key[1:] in (("mean",), ("sd",))
    }
    for name, listed in (synonyms or {}).items():
        if folded(name) in columns:
            others |= dict.fromkeys(map(folded, listed.split(",")), columns[folded(name)])
    doubts = {folded(name): tuple(text.split(", ")) for name, text in (ambiguous or {}).items()}
    return TableLayout(sheet, tuple(required), most_rows, columns, others, doubts, usual, **more)


def _columns_of(
    spec: type[Spec], here: Key = (), time: Timed | None = None
) -> Iterator[TableColumn]:
    for name, meaning in spec.file_keys.items():
        holds = "text" if isinstance(meaning, str) else "value"
        yield TableColumn(".".join((*here, name)), (*here, name), holds)
    for name, field in spec.model_fields.items():
        key, parts = (*here, name), [*field.metadata, *_parts(field.annotation)]
        marks = (part for part in parts if isinstance(part, Timed))
        mark = next(marks, time if name in MEASURED else None)
        holds = "text" if str in parts else "truth" if bool in parts else "value"
        choices = tuple(part for part in parts if isinstance(part, str))
        yield TableColumn(".".join(key), key, holds, choices, mark)
        for part in parts:
            if isinstance(part, type) and issubclass(part, Spec) and part is not Constant:
                is_time = issubclass(part, Variate) and mark is not WHOLE_TIME
                yield from _columns_of(part, key, mark if is_time else None)


def _parts(annotation: Any) -> Iterator[Any]:
    """The types, choices and marks of an annotation, without looking into lists and tables."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin in (None, list, dict):
        yield annotation
    elif origin is Annotated:
        yield from _parts(parts[0])
        yield from (part for part in parts[1:] if isinstance(part, Timed))
    else:
        for part in parts:
            yield from _parts(part)
