"""From what a user calls a scenario to its document: a file, a folder or an example's name."""

from pathlib import Path

from ...core.errors import InputError, nearest, warn
from ..base.catalog import MANIFEST, SCENARIO_FILE, TABLE_WORLD, examples
from ..base.keys import FORMAT
from ..base.origin import Origin
from ..inputs.documents import read_document
from ..inputs.files import is_file, names_in_folder
from ..inputs.paths import Document
from ..inputs.workbooks import SUFFIXES
from .implied import implied_tables, of_workbook
from .stored import as_it_was_run, edited_scenario, large_manifest, reading_warnings

_TABLES = {"nodes": "nodes.csv", "links": "links.csv"}


def located(label: str) -> tuple[Document, Origin]:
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


def _in_file(file: Path, label: str, *, edits: bool = False) -> tuple[Document, Origin]:
    source, suffix = Origin(label, file.parent), file.suffix.lower()
    if suffix in SUFFIXES:
        return of_workbook(file), source
    if suffix in (".csv", ".tsv"):
        raise InputError.at(
            label,
            "is one table, not a scenario. Name a folder that holds nodes.csv and links.csv, or "
            "sources.csv and demand.csv, or a TOML file with "
            f'world = "{TABLE_WORLD}", nodes = "nodes.csv" and links = "links.csv".',
        )
    if suffix == ".xml":
        mend = f"Convert it first: supplyshock convert {label} --out chain"
        raise InputError.at(label, f"is XML, not a scenario. {mend}")
    document = large_manifest(file) or read_document(file)
    document.pop("$schema", None)  # For editors.
    if document.get("program") == "supplyshock":
        return _of_results(document, source, edits)
    return document | implied_tables(document, file.parent), source


def _in_folder(folder: Path) -> tuple[Document, Origin]:
    names = names_in_folder(folder)
    scenarios = [name for name in (MANIFEST, SCENARIO_FILE) if name in names]
    scenarios = scenarios[:1] or sorted(name for name in names if name.endswith(".toml"))
    if len(scenarios) == 1:
        return _in_file(folder / scenarios[0], str(folder / scenarios[0]), edits=True)
    spelt = {name.lower(): name for name in sorted(names)}
    if not scenarios and all(name in spelt for name in _TABLES.values()):
        tables = {key: spelt[name] for key, name in _TABLES.items()}
        return {"world": TABLE_WORLD, **tables}, Origin(str(folder), folder)
    if not scenarios and (implied := implied_tables({}, folder)):
        return implied, Origin(str(folder), folder)
    held = f"holds {', '.join(scenarios[:8])}" if scenarios else "holds no scenario"
    raise InputError.at(folder, f"is a folder that {held}. Name a scenario file.")


def _of_results(manifest: Document, source: Origin, edits: bool) -> tuple[Document, Origin]:
    """The scenario of a results folder as it was run, or with `edits` as its file now has it."""
    check_format(manifest, source)
    if not isinstance(stored := manifest.get("scenario"), dict):
        raise InputError.at(source.label, "holds results of no one scenario. Name a scenario file.")
    for problem in reading_warnings(manifest):
        warn(*problem)
    if not (edits and (file := edited_scenario(source.folder, manifest))):
        return as_it_was_run(manifest), source
    edited, source = _in_file(file, str(file))
    warn(file, "was edited after the run whose results are beside it. The edited file is used.")
    # The run's own seed and replications hold, unless it is those that were edited.
    run = as_it_was_run(manifest)
    kept = (key for key in ("seed", "replications") if edited.get(key) == stored.get(key))
    return edited | {key: run[key] for key in kept if key in run}, source


def check_format(document: Document, source: Origin) -> None:
    """Refuse a scenario or results of a later supplyshock."""
    version = document.get("format", FORMAT)
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError.at(
            source.place(("format",)),
            f"is {version}, and this supplyshock reads up to {FORMAT}. Upgrade supplyshock.",
        )
