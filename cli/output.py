"""Hands an outcome to the user: in the terminal or as JSON, and as a results folder."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Self

from .. import runs
from .reporting import COMMAND
from .terminal import say, show

if TYPE_CHECKING:
    from ..runs.outcome import Answer
    from ..worlds import Scenario


@dataclass(frozen=True)
class Output:
    """Where a command's results go."""

    folder: Path | None
    as_json: bool

    @classmethod
    def of(cls, command: str, name: str, out: Path | None, as_json: bool) -> Self:
        """What `--out` and `--json` ask for. The folder is checked and locked before any work."""
        from ..runs.folder_lock import locked
        from ..runs.folders import check_folder

        folder = out if out or as_json else Path("results", _folder_name(name), command)
        if folder:
            check_folder(folder)
            COMMAND.get().exits.enter_context(locked(folder))
        return cls(folder, as_json)

    def checkpoint(self, scenario: "Scenario") -> Path | None:
        """Where to store work as it arrives. An edit to a class that is not compiled is unseen."""
        from ..agents.classes import is_compiled

        return self.folder if all(map(is_compiled, scenario.agent_classes.values())) else None

    def deliver(self, outcome: "Answer") -> None:
        """Print and save, so that neither a full disk nor a closed pipe costs the answer."""
        try:
            self._print(outcome)
        finally:
            if self.folder:
                self._save(outcome.warned_of(COMMAND.get().heard), self.folder)

    def _save(self, outcome: "Answer", folder: Path) -> None:
        from ..viz.report.writer import REPORT, illustrate  # matplotlib is slow to import

        runs.save(outcome, folder, illustrate)
        if not self.as_json:
            say()
            say(f"Results are in {folder}. Open {folder / REPORT} in a browser.")

    def _print(self, outcome: "Answer") -> None:
        from ..runs.as_json import to_json

        if self.as_json:
            print(to_json(outcome.document()))
        else:
            say(outcome.title, "bold")
            for finding in outcome.findings():
                say(finding)
            for shown in outcome.display_tables():
                show(shown)


def _folder_name(scenario: str) -> str:
    """A scenario's file or folder as one plain name, which cannot lead out of `results`."""
    return Path(os.path.normpath(Path(scenario).absolute())).stem.strip(". ") or "scenario"
