"""From what a user calls a scenario to its document: a file, a folder or an example's name."""

from pathlib import Path

from ...core.errors import InputError, nearest
from ..base.catalog import MANIFEST, SCENARIO_FILE, TABLE_WORLD, examples
from ..base.scenario import FORMAT, Source
from ..inputs.documents import read_document
from ..inputs.files import is_file, names_in_folder
from ..inputs.paths import Document
from ..inputs.workbooks import SUFFIXES

_TABLES = {"nodes": "nodes.csv", "links": "links.csv"}


def located(label: str) -> tuple[Document, Source]:
    """The document that a path or an example's name stands for."""
    path, bundled = Path(label), examples()
    if is_file(path):
        return _in_file(path, label)
    if label in bundled and not is_file(path / SCENARIO_FILE):  # An edited copy comes first.
        return _in_file(bundled[label], label)
    if names_in_folder(path):
        return _in_folder(path)
    neighbours = [
        str(path.parent / name)
        for name in names_in_folder(path.parent)
        if name.lower().endswith((".toml", ".json", *SUFFIXES))
    ]
    match = nearest(label, [*bundled, *neighbours])
    mend = f'Did you mean "{match}"?' if match else "Check the path."
    raise InputError.at(
        label, f"there is no such file or example. {mend} `supplyshock examples` lists them."
    )


def _in_file(file: Path, label: str) -> tuple[Document, Source]:
    source, suffix = Source(label, file.parent), file.suffix.lower()
    if suffix in SUFFIXES:
        return {"world": TABLE_WORLD, "workbook": file.name}, source
    if suffix in (".csv", ".tsv"):
        raise InputError.at(
            label,
            "is one table, not a scenario. Name a folder that holds nodes.csv and links.csv, or a "
            f'TOML file with world = "{TABLE_WORLD}", nodes = "nodes.csv" and links = "links.csv".',
        )
    if suffix == ".xml":
        mend = f"Convert it first: supplyshock convert {label} --out chain"
        raise InputError.at(label, f"is XML, not a scenario. {mend}")
    document = read_document(file)
    document.pop("$schema", None)  # For editors.
    is_manifest = document.get("program") == "supplyshock"
    return _as_it_was_run(document, source) if is_manifest else document, source


def _in_folder(folder: Path) -> tuple[Document, Source]:
    names = names_in_folder(folder)
    scenarios = [name for name in (MANIFEST, SCENARIO_FILE) if name in names]
    scenarios = scenarios[:1] or sorted(name for name in names if name.endswith(".toml"))
    if len(scenarios) == 1:
        return _in_file(folder / scenarios[0], str(folder / scenarios[0]))
    if not scenarios and all(name in names for name in _TABLES.values()):
        return {"world": TABLE_WORLD, **_TABLES}, Source(str(folder), folder)
    held = f"holds {', '.join(scenarios[:8])}" if scenarios else "holds no scenario"
    raise InputError.at(folder, f"is a folder that {held}. Name a scenario file.")


def _as_it_was_run(manifest: Document, source: Source) -> Document:
    """The scenario of a results folder, with the seed and the replications of that run."""
    check_format(manifest, source)
    scenario, options = manifest.get("scenario"), manifest.get("options")
    if not isinstance(scenario, dict):
        raise InputError.at(source.label, "holds results of no one scenario. Name a scenario file.")
    count = options.get("replications") if isinstance(options, dict) else None
    used = {"seed": manifest.get("seed"), "replications": count or None}
    return scenario | {key: value for key, value in used.items() if value is not None}


def check_format(document: Document, source: Source) -> None:
    """Refuse a scenario or results of a later supplyshock."""
    version = document.get("format", FORMAT)
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError.at(
            source.place(("format",)),
            f"is {version}, and this supplyshock reads up to {FORMAT}. Upgrade supplyshock.",
        )
