"""What a study of one paper is, and how one is found."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Literal, TypeVar

from ...core.errors import suggestion
from ...worlds import InputError
from ...worlds.base.interface import Chart
from ..execution.pool import Workers
from .rows import ResultRow

T = TypeVar("T")

SampleSize = Literal["reduced", "default", "full"]

# What a part of a study yields: rows, figures, and remarks such as the size of its samples.
StudyOutput = Iterator[ResultRow | Chart | str]


@dataclass(frozen=True)
class StudyScale:
    """How large the samples of a study are, their seed, and who computes them."""

    size: SampleSize = "default"
    seed: int = 0
    workers: Workers = None

    def pick(self, *, reduced: T, default: T, full: T) -> T:
        """The value for this size. `reduced` is for tests, and `full` has every grid whole."""
        return {"reduced": reduced, "default": default, "full": full}[self.size]


@dataclass(frozen=True)
class StudyPart:
    """What one part of a study found."""

    paper: str
    title: str
    rows: list[ResultRow]
    charts: list[Chart]
    remarks: list[str]


@dataclass(frozen=True)
class Study:
    """One paper, in parts that can each be run alone."""

    authors: str  # with the year
    subject: str
    parts: Mapping[str, Callable[[StudyScale], StudyOutput]]  # by title


def paper_names() -> list[str]:
    """The papers that have a study: every package in this folder."""
    packages = Path(__file__).parent.glob("*/__init__.py")
    return sorted(file.parent.name.replace("_", "-") for file in packages)


def study_of(paper: str) -> Study:
    """The study of one paper. It imports no other."""
    if paper not in paper_names():
        raise InputError.at(paper, f"there is no such paper. {suggestion(paper, paper_names())}")
    return import_module(f"{__package__}.{paper.replace('-', '_')}").STUDY


def run_part(paper: str, title: str, scale: StudyScale) -> StudyPart:
    """Run one part of a paper's study."""
    results = list(study_of(paper).parts[title](scale))
    return StudyPart(
        paper,
        title,
        rows=[each for each in results if isinstance(each, ResultRow)],
        charts=[each for each in results if isinstance(each, Chart)],
        remarks=[each for each in results if isinstance(each, str)],
    )
