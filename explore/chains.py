"""The chains that the app has open: examples, uploads, and the one that it was started with."""

import os
import re
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from secrets import token_hex
from tempfile import TemporaryDirectory

from ..core.errors import InputError, Problem, shown
from ..worlds import Scenario, load
from ..worlds.base.catalog import example_file
from ..worlds.inputs.files import reading_only
from ..worlds.inputs.workbooks import SUFFIXES
from . import limits

# One plain name: no folder, drive, stream or hidden file, and no device of Windows.
_FILE_NAME = re.compile(
    r'(?!\.|(con|prn|aux|nul|com\d|lpt\d) *\.)[^\x00-\x1f/\\:*?"<>|]{1,120}', re.IGNORECASE
)
_TABLES, _DOCUMENTS = (".csv", ".tsv", ".txt"), (".toml", ".json")


@dataclass(frozen=True, eq=False)
class OpenChain:
    """A scenario as it was opened. It has its files read in, and never changes."""

    scenario: Scenario
    warnings: list[str]
    key: str = field(default_factory=lambda: token_hex(8))

    @classmethod
    def of(cls, scenario: Scenario) -> "OpenChain":
        """A scenario that the app can take."""
        return cls(checked_size(scenario), [str(each) for each in scenario.all_warnings()])


class OpenChains:
    """The open chains by their keys. Several tabs may share one."""

    def __init__(self) -> None:
        self._chains: dict[str, OpenChain] = {}
        self._lock = threading.Lock()

    def add(self, chain: OpenChain) -> OpenChain:
        """Keep a chain, as the one that was used last."""
        with self._lock:
            self._chains.pop(chain.key, None)
            self._chains[chain.key] = chain
            for key in list(self._chains)[: -limits.OPEN_CHAINS]:
                del self._chains[key]
        return chain

    def __getitem__(self, key: str) -> OpenChain:
        if not (chain := self._chains.get(key)):
            raise InputError.at("", "The app no longer has this chain. Open it again.")
        return self.add(chain)


def checked_size(scenario: Scenario) -> Scenario:
    """A scenario, if a replication of it is short enough to wait for."""
    graph = scenario.rules.graph(scenario)
    steps = (len(graph) + graph.number_of_edges()) * ((scenario.periods or 1) + scenario.warmup)
    if len(graph) > limits.AGENTS or steps > limits.STEPS:
        raise InputError.at(
            scenario.title or scenario.label,
            f"is too large for the app, which takes {limits.AGENTS:,} agents, and {limits.STEPS:,} "
            "agents and links times periods. Run fewer periods, or use the command line.",
        )
    return scenario


def example(name: str) -> OpenChain:
    """A bundled example, and never a file of that name."""
    file = example_file(name)
    with reading_only(file.parent, *file.parent.iterdir()):
        return _detached(file, file.parent)


def uploaded(files: Mapping[str, bytes]) -> OpenChain:
    """The scenario in some files by name, which can refer to one another and to nothing else."""
    _check_upload(files)
    with TemporaryDirectory(prefix="supplyshock-") as scratch:
        folder = Path(scratch).resolve()
        for name, data in files.items():
            (folder / name).write_bytes(data)
        leading = [name for name in files if name.lower().endswith(_DOCUMENTS)]
        leading = leading or [name for name in files if name.lower().endswith(SUFFIXES)]
        with reading_only(folder, *folder.iterdir()):
            return _detached(folder / leading[0] if len(leading) == 1 else folder, folder)


def _check_upload(files: Mapping[str, bytes]) -> None:
    if len(files) > limits.UPLOAD_FILES or sum(map(len, files.values())) > limits.UPLOAD_BYTES:
        most = f"{limits.UPLOAD_FILES} files and {limits.UPLOAD_BYTES // 10**6} MB"
        raise InputError.at("", f"The app takes up to {most}. Give only what is needed.")
    for name in files:
        if not (_FILE_NAME.fullmatch(name) and name.isprintable() and len(name.encode()) < 250):
            raise InputError.at(shown(name), "is not a plain file name. Rename the file.")
        if not name.lower().endswith((*_TABLES, *_DOCUMENTS, *SUFFIXES)):
            raise InputError.at(name, "is not a workbook, a CSV table or a scenario file.")


def _detached(source: Path, folder: Path) -> OpenChain:
    """What a source holds, with no word of the folder that it lay in."""

    def plain(text: object) -> str:
        return str(text).replace(f"{folder}{os.sep}", "").replace(str(folder), "the upload")

    try:
        read = checked_size(load(source))
    except InputError as error:
        raise InputError(*(Problem(*map(plain, each)) for each in error.problems)) from None
    title = read.title or ("Your tables" if source == folder else source.stem)
    scenario = load(read.open_document() | {"title": title})
    return OpenChain(scenario, [plain(each) for each in read.all_warnings()])
