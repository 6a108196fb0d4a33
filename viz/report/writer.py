"""The report: one HTML file that opens offline."""

import os
import re
from functools import cache
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...core.errors import is_note
from ...core.formatting import are_numbers
from ...runs import SamplePath
from ...runs.folders import atomically
from ...runs.outcome import Answer
from ...worlds import InputError
from ...worlds.inputs.paths import AGENT_GROUPS
from ..page.contents import Page, ReportFigure
from ..plots.run import replayable

REPORT = "report.html"

_ASSETS = Path(__file__).with_name("assets")
_KEY = r'(?:[\w-]+|"(?:[^"\\]|\\.)*")'
# The file and the dotted path with which a warning about an agent, a site or an event begins.
_PLACE = re.compile(rf"^.*?: (?:{'|'.join(AGENT_GROUPS)}|sites|events)((?:\.{_KEY})+): ")
_FILE = re.compile(r"^[^:]*(?::\\[^:]*)?\.(?:toml|json): ")


def write_report(result: Answer | SamplePath, path: str | os.PathLike[str] = REPORT) -> Path:
    """Write a report, as one HTML file that opens offline.

    Parameters
    ----------
    result
        The result of any command, or a sample path.
    path
        The file, or a folder in which to write `report.html`.

    Returns
    -------
    Path
        The file that was written.
    """
    if not isinstance(result, Answer | SamplePath):
        mend = "Give what `run`, `sample_path` or an experiment returns."
        raise InputError.at("result", f"is a {type(result).__name__}. {mend}")
    file = Path(path) / REPORT if Path(path).is_dir() else Path(path)
    outcome = replayable(result)
    _write_page(outcome, page_of(outcome), file)
    return file


def illustrate(outcome: Answer, folder: Path) -> None:
    """Add the report, and each figure as a PNG, to a results folder."""
    page = page_of(outcome)
    _write_page(outcome, page, folder / REPORT)
    for figure in page.figures:
        with atomically(folder / f"{figure.name}.png") as draft:
            figure.save(draft)


def page_of(outcome: Answer) -> Page:
    """What the module of `plots` that is named after a result's command makes of it."""
    return import_module(f"..plots.{outcome.command}", __package__).page(outcome)


def _write_page(outcome: Answer, page: Page, file: Path) -> None:
    sections: dict[str, list[ReportFigure]] = {}
    for figure in page.figures:
        if figure.section:
            sections.setdefault(figure.section, []).append(figure)
    text = (
        templates()
        .get_template(page.template)
        .render(
            page.helpers,
            outcome=outcome,
            title=outcome.title,
            page=page,
            sections=sections,
            version=version("supplyshock"),
        )
    )
    with atomically(file) as draft:
        draft.write_text(text, encoding="utf-8", errors="replace", newline="\n")


def _in_words(warning: str) -> str:
    """A warning for a reader who has not seen the file: "Mill, capacity: is too low"."""

    def worded(place: re.Match[str]) -> str:
        return ", ".join(key.strip('"') for key in re.findall(_KEY, place[1])) + ": "

    return _FILE.sub("", _PLACE.sub(worded, warning))


@cache
def templates() -> Environment:
    """The report's templates, which the app builds on."""
    templates = Environment(
        loader=FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["source"] = lambda name: (_ASSETS / name).read_text(encoding="utf-8")
    templates.filters["in_words"] = _in_words
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    templates.tests |= {"numeric": are_numbers, "note": is_note}
    return templates
