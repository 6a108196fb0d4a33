"""Hands an outcome to the user: in the terminal or as JSON, and as a results folder."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from ..runs.folders import check_folder
from ..runs.outcome import Answer
from ..runs.storage import save, to_json
from .terminal import say, show


@dataclass(frozen=True)
class Delivery:
    """Where a command's results go."""

    folder: Path | None
    as_json: bool

    @classmethod
    def of(cls, command: str, name: str, out: Path | None, as_json: bool) -> Self:
        """What `--out` and `--json` ask for, with the folder checked before any work is done."""
        folder = out if out or as_json else Path("results", _folder_name(name), command)
        if folder:
            check_folder(folder)
        return cls(folder, as_json)

    def deliver(self, outcome: Answer) -> None:
        """Print first, so that a folder that cannot be written does not cost the answer."""
        if self.as_json:
            print(to_json(outcome.document()))
        else:
            say(outcome.title, "bold")
            for finding in outcome.findings():
                say(finding)
            for exhibit in outcome.exhibits():
                show(exhibit)
        if self.folder:
            from ..viz.report import REPORT, illustrate  # matplotlib is slow to import

            save(outcome, self.folder, illustrate)
            if not self.as_json:
                say()
                say(f"Results are in {self.folder}. Open {self.folder / REPORT} in a browser.")


def _folder_name(scenario: str) -> str:
    """A scenario's file or folder as one plain name, which cannot lead out of `results`."""
    return Path(os.path.normpath(Path(scenario).absolute())).stem.strip(". ") or "scenario"
