"""The report: one HTML file that opens offline."""

import os
from functools import cache
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..runs import SamplePath
from ..runs.folders import atomically
from ..runs.outcome import Answer
from ..runs.wording import are_numbers
from ..worlds import InputError
from .features import features
from .plates import Plate, plates
from .running import replayable

REPORT = "report.html"

_PAGE = Path(__file__).with_name("page")


def write_report(result: Answer | SamplePath, path: str | os.PathLike[str] = REPORT) -> Path:
    """Write the report of any result, to a file or as `report.html` in a folder."""
    if not isinstance(result, Answer | SamplePath):
        mend = "Give what `run`, `sample_path` or an experiment returns."
        raise InputError.at("result", f"is a {type(result).__name__}. {mend}")
    file = Path(path) / REPORT if Path(path).is_dir() else Path(path)
    outcome = replayable(result)
    _write_page(outcome, plates(outcome), file)
    return file


def illustrate(outcome: Answer, folder: Path) -> None:
    """Add the report, and each figure as a PNG, to a results folder."""
    figures = plates(outcome)
    _write_page(outcome, figures, folder / REPORT)
    for plate in figures:
        with atomically(folder / f"{plate.name}.png") as draft:
            plate.save(draft)


def _write_page(outcome: Answer, figures: list[Plate], file: Path) -> None:
    sections: dict[str, list[Plate]] = {}
    for plate in figures:
        if plate.section:
            sections.setdefault(plate.section, []).append(plate)
    extras = features(outcome)
    text = (
        _templates()
        .get_template(extras.template)
        .render(
            extras.helpers,
            outcome=outcome,
            title=outcome.title,
            features=extras,
            sections=sections,
            version=version("supplyshock"),
        )
    )
    with atomically(file) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace", newline="\n")


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader(_PAGE),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["source"] = lambda name: (_PAGE / name).read_text(encoding="utf-8")
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    templates.tests["numeric"] = are_numbers
    return templates
