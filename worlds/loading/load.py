"""From a file, an example's name, a dictionary, tables or a graph to a validated scenario."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

from ...core.errors import InputError, collected_warnings, shown, suggestion, warn
from ..base.catalog import TABLE_WORLD, world_named, world_names
from ..base.scenario import Scenario, Source
from ..inputs.documents import check_values
from ..inputs.paths import Document, plain
from ..inputs.reading import READING_KEYS, reading_of
from ..inputs.series import SERIES_KEYS
from .sources import check_format, located

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

Values = Mapping[str, Any]


def load(
    scenario: str | PathLike[str] | Values | Scenario, values: Values | None = None
) -> Scenario:
    """Read and check a scenario.

    It is a TOML or JSON file, a workbook with the sheets `nodes` and `links`, a folder that holds
    a scenario or results, a bundled example by its name, a dictionary, or a loaded scenario.
    `values` are set by dotted path, and may mend what the file gets wrong. Raises `InputError`
    with every problem.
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
        check_values(scenario, Source().label)
        document, source = plain(scenario), Source()
    else:
        document, source = located(str(scenario))
    schema, values = _schema(document, source), dict(values or {})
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
    nodes: "pd.DataFrame", links: "pd.DataFrame | None" = None, keys: Values | None = None
) -> Scenario:
    """A network from two DataFrames, with the columns of `nodes.csv` and `links.csv`.

    `keys` are those of a scenario file, such as `{"periods": 100}`, and override the tables.
    """
    links = None if getattr(links, "empty", False) else links
    return load({"world": TABLE_WORLD, "nodes": nodes, "links": links, **(keys or {})})


def from_graph(graph: "nx.DiGraph", keys: Values | None = None) -> Scenario:
    """A network from a graph whose arrows lead from suppliers to their customers.

    The attributes of nodes and edges are the columns of `from_tables`, and `keys` are as there.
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
    return path.partition(".")[0] in (*schema.file_keys, *READING_KEYS, "time_unit", "currency")


def _steers_series(path: str) -> bool:
    """Whether a path goes to a key of a series, which lies below a group, a name and a key."""
    keys = path.split(".")[3:]
    return bool(keys) and (keys[-1] in SERIES_KEYS or "where" in keys)


def _schema(document: Document, source: Source) -> type[Scenario]:
    check_format(document, source)
    world = document.get("world")
    if world not in world_names():
        state = "is missing" if world is None else f"is {shown(world)}"
        mend = suggestion(str(world or ""), world_names())
        raise InputError.at(source.place(("world",)), f"{state}. {mend}")
    return world_named(world).scenario


def _with_values(
    schema: type[Scenario], document: Document, source: Source, values: Values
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
