"""Which key of a stage or a link each column gives."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any, NamedTuple, get_args, get_origin

from ....core import limits
from ...inputs.distributions import Constant
from ...inputs.grids import folded
from ...inputs.specs import Spec
from ..specs import DefenderSpec, FirmSpec, LinkSpec

Key = tuple[str, ...]

_USUAL = {
    "nodes": "demand_mean, demand_sd, base_stock, processing_time, holding_cost and stockout_cost",
    "links": "item, rank, quantity, lead_time and premium",
}


class TableColumn(NamedTuple):
    """A known column. Text is kept as typed, even if it looks like a number."""

    name: str
    key: Key
    is_text: bool = False


class TableLayout(NamedTuple):
    """The columns that one of the two tables may have."""

    sheet: str
    required: tuple[str, ...]
    most_rows: int
    columns: Mapping[str, TableColumn]  # by folded name
    usual: str  # the optional columns that a message offers

    def column(self, header: str) -> TableColumn | None:
        """What a header stands for."""
        first, _, rest = header.partition(".")
        if folded(first) == "suppliers" and "suppliers" in self.columns:
            supplier, _, key = rest.rpartition(".")
            if supplier and (link := link_layout().column(key)):
                return TableColumn(
                    header, ("suppliers", supplier.strip("\"'"), *link.key), link.is_text
                )
        return self.columns.get(folded(header))


@cache
def node_layout() -> TableLayout:
    """`name`, every dotted key of a stage, and the short forms."""
    short = [TableColumn(name, key) for name, key in FirmSpec.short_forms.items()]
    keys = [*_columns_of(FirmSpec), *_columns_of(DefenderSpec)]
    return _layout(
        "nodes",
        ("name",),
        limits.AGENTS,
        [*short, *keys, TableColumn("suppliers", ("suppliers",), True)],
    )


@cache
def link_layout() -> TableLayout:
    """The two ends, and every dotted key of a link."""
    return _layout("links", ("supplier", "customer"), limits.LINKS, list(_columns_of(LinkSpec)))


def _layout(
    sheet: str, required: tuple[str, ...], most_rows: int, columns: list[TableColumn]
) -> TableLayout:
    names = [TableColumn(name, (name,), is_text=True) for name in required]
    by_name = {folded(each.name): each for each in [*names, *columns]}
    return TableLayout(sheet, required, most_rows, by_name, _USUAL[sheet])


def _columns_of(spec: type[Spec], here: Key = ()) -> Iterator[TableColumn]:
    for name in spec.file_keys:
        yield TableColumn(".".join((*here, name)), (*here, name), is_text=True)
    for name, field in spec.model_fields.items():
        key, options = (*here, name), list(_options(field.annotation))
        yield TableColumn(".".join(key), key, is_text=str in options)
        for option in options:
            if isinstance(option, type) and issubclass(option, Spec) and option is not Constant:
                yield from _columns_of(option, key)


def _options(annotation: Any) -> Iterator[Any]:
    """The types that an annotation allows, without looking into lists and dictionaries."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin in (None, list, dict):
        yield annotation
    else:
        for part in parts[:1] if origin is Annotated else parts:
            yield from _options(part)
