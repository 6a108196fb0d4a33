"""From a file, an example's name, a dictionary, tables or a graph to a validated scenario."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from ...core.errors import InputError, collected_warnings, shown, suggestion, warn
from ...core.memory import uncollected
from ..base.catalog import TABLE_WORLD, world_named, world_names
from ..base.origin import Origin
from ..base.scenario import Scenario
from ..inputs.documents import check_values
from ..inputs.paths import Document, format_path, plain
from ..inputs.reading import READING_KEYS, reading_of
from ..inputs.series import SERIES_KEYS
from .implied import with_sheet_of_keys
from .locating import check_format, located

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

Values = Mapping[str, Any]


@uncollected()
def load(
    scenario: str | PathLike[str] | Values | Scenario, values: Values | None = None
) -> Scenario:
    """Read and check a scenario.

    Parameters
    ----------
    scenario
        A TOML or JSON file; a workbook of tables; a folder that holds a scenario, tables or
        results; the name of a bundled example; a dictionary; or a loaded scenario.
    values
        Values to set by dotted path, as in `{"firms.*.cover": 2}`. They are set before the
        scenario is checked, so they may mend what the file gets wrong.

    Returns
    -------
    Scenario
        The checked scenario.

    Raises
    ------
    InputError
        With every problem that was found.
    """
    if isinstance(scenario, Scenario):
        return scenario.with_values(values or {})
    with collected_warnings() as heard:
        loaded = _read(scenario, values)
    loaded = loaded.read_with(heard)
    for caution in loaded.all_warnings()[len(loaded.reading_warnings) :]:
        warn(*caution)
    return loaded


def _read(scenario: str | PathLike[str] | Values, values: Values | None) -> Scenario:
    if isinstance(scenario, Mapping):
        check_values(scenario, Origin().label)
        document, source = plain(scenario), Origin()
    else:
        document, source = located(str(scenario))
    values = dict(values or {})
    workbook = values.get("workbook", document.get("workbook"))
    document = with_sheet_of_keys(document, source.folder, workbook)
    schema = _schema(document, source)
    early = {path: values.pop(path) for path in list(values) if _steers_reading(path, schema)}
    document = schema.overridden(document, early) if early else document
    source = source._replace(reading=reading_of(document, source.place))
    document = {key: value for key, value in document.items() if key not in READING_KEYS}
    document, source = schema.expanded(document, source)
    if files := {path: values.pop(path) for path in list(values) if _steers_series(path)}:
        document = schema.overridden(document, files)
    return _with_values(schema, document, source, values)


def check_loaded(scenario: object) -> None:
    """Refuse a name, a path or a dictionary where a scenario is needed."""
    if not isinstance(scenario, Scenario):
        mend = "Give what supplyshock.worlds.load returns for it."
        raise InputError.at("scenario", f"is {shown(scenario)}. {mend}")


def from_tables(
    nodes: "pd.DataFrame | None" = None,
    links: "pd.DataFrame | None" = None,
    keys: Values | None = None,
    *,
    sites: "pd.DataFrame | None" = None,
    stock: "pd.DataFrame | None" = None,
    bom: "pd.DataFrame | None" = None,
    sources: "pd.DataFrame | None" = None,
    demand: "pd.DataFrame | None" = None,
) -> Scenario:
    """A network from DataFrames, with the columns that the CSV files of the same names have.

    Parameters
    ----------
    nodes, links
        A row for each stage, and one for each link.
    keys
        Those of a scenario file, such as `{"periods": 100}`. They override the tables.
    sites, stock, bom, sources, demand
        The planning tables, in place of `nodes` and `links`. The last two are required.

    Returns
    -------
    Scenario
        The network. Raises `InputError` with every problem, each by its row and column.
    """
    links = None if getattr(links, "empty", False) else links
    planning = {"sites": sites, "stock": stock, "bom": bom, "sources": sources, "demand": demand}
    tables = {name: table for name, table in planning.items() if table is not None}
    keys, values = dict(keys or {}), {}
    if sites is not None and isinstance(keys.get("sites"), Mapping):  # One key cannot hold both.
        for site, given in keys.pop("sites").items():
            values |= {format_path(("sites", site, key)): value for key, value in given.items()}
    if not tables or nodes is not None or links is not None:
        tables |= {"nodes": nodes, "links": links}
    return load({"world": TABLE_WORLD, **tables, **keys}, values)


def from_graph(graph: "nx.DiGraph", keys: Values | None = None) -> Scenario:
    """Make a network from a networkx graph.

    Parameters
    ----------
    graph
        Its arrows lead from suppliers to their customers. The attributes of its nodes and edges
        are the columns of `nodes` and `links` in `from_tables`.
    keys
        Those of a scenario file, such as `{"periods": 100}`. They override the graph.

    Returns
    -------
    Scenario
        The checked network.
    """
    import pandas as pd

    if not graph.is_directed():
        raise InputError.at("graph", "has no arrows. Give a DiGraph, from supplier to customer.")
    nodes = [{**given, "name": str(node)} for node, given in graph.nodes(data=True)]
    links = [
        {**given, "supplier": str(supplier), "customer": str(customer)}
        for supplier, customer, given in graph.edges(data=True)
    ]
    node_names = pd.Index([node["name"] for node in nodes])
    link_names = pd.Index([f"{link['supplier']} -> {link['customer']}" for link in links])
    return from_tables(
        pd.DataFrame(nodes, node_names, dtype=object),
        pd.DataFrame(links, link_names, dtype=object),
        keys,
    )


def _steers_reading(path: str, schema: type[Scenario]) -> bool:
    is_file = path in schema.file_keys
    return is_file or path.partition(".")[0] in (*READING_KEYS, "time_unit", "currency")


def _steers_series(path: str) -> bool:
    """Whether a path goes to a key of a series, which lies below a group, a name and a key."""
    keys = path.split(".")[3:]
    return bool(keys) and (keys[-1] in SERIES_KEYS or "where" in keys)


def _schema(document: Document, source: Origin) -> type[Scenario]:
    check_format(document, source)
    world = document.get("world")
    if world not in world_names():
        state = "is missing" if world is None else f"is {shown(world)}"
        mend = suggestion(str(world or ""), world_names())
        raise InputError.at(source.place(("world",)), f"{state}. {mend}")
    return world_named(world).scenario


def _with_values(
    schema: type[Scenario], document: Document, source: Origin, values: Values
) -> Scenario:
    """Values are set in the checked scenario, where a path finds the defaults too.

    Failing that they are set in the document as written, where they can mend a mistake.
    """
    try:
        loaded = schema.checked(document, source)
    except InputError:
        if not values:
            raise
        return schema.checked(schema.overridden(document, values), source)
    try:
        return loaded.with_values(values) if values else loaded
    except InputError as error:
        try:
            return schema.checked(schema.overridden(document, values), source)
        except InputError:
            raise error from None
