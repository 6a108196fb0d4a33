"""From a file, an example's name or a dictionary to a validated scenario."""

import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from .catalog import examples, world_named, world_names
from .inputs.documents import read_document
from .inputs.errors import InputError, InputWarning, nearest, shown, suggestion
from .inputs.paths import Document, assigned, plain
from .scenario import FORMAT, Scenario, Source


def load(
    scenario: str | PathLike[str] | Mapping[str, Any], values: Mapping[str, Any] | None = None
) -> Scenario:
    """Read and check a TOML or JSON file, a bundled example by its name, or a dictionary.

    `values` are set by dotted path, and may mend what the file gets wrong. Raises `InputError`
    with every problem found.
    """
    document, source = _read(scenario)
    schema = _schema(document, source)
    document, source = schema.expanded(document, source)
    try:
        loaded = schema.checked(document, source)
    except InputError:
        if not values:
            raise
        loaded = schema.checked(assigned(document, values), source)
    else:
        loaded = loaded.with_values(values) if values else loaded
    for caution in loaded.warnings():
        warnings.warn(str(caution), InputWarning, stacklevel=2)
    return loaded


def _read(scenario: str | PathLike[str] | Mapping[str, Any]) -> tuple[Document, Source]:
    if isinstance(scenario, Mapping):
        return plain(scenario), Source()
    label, bundled = str(scenario), examples()
    file = Path(label)
    if not file.is_file() and label in bundled:
        file = bundled[label]
    elif not file.exists():
        neighbours = [str(other) for other in file.parent.glob("*.toml")]
        match = nearest(label, [*bundled, *neighbours])
        mend = f'Did you mean "{match}"?' if match else "Check the path."
        raise InputError.at(
            label, f"there is no such file or example. {mend} `supplyshock examples` lists them."
        )
    return read_document(file), Source(label, file.parent)


def _schema(document: Document, source: Source) -> type[Scenario]:
    version, world = document.get("format", FORMAT), document.get("world")
    if isinstance(version, int) and version > FORMAT:
        raise InputError.at(
            source.place(("format",)),
            f"is {version}, and this supplyshock reads up to {FORMAT}. Upgrade supplyshock.",
        )
    if world not in world_names():
        state = "is missing" if world is None else f"is {shown(world)}"
        mend = suggestion(str(world or ""), world_names())
        raise InputError.at(source.place(("world",)), f"{state}. {mend}")
    return world_named(world).scenario
