"""The `reproduce` command: the papers' results, published beside computed."""

import logging
import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any, get_args

import pandas as pd

from ...core.errors import checked_choice
from ...worlds.base.scenario import checked_seed
from ..execution.pool import Workers, checked_workers
from ..outcome import Answer, DisplayTable
from .cells import VERDICTS, computed_cell, published_cell
from .rows import TOLERANCE, ResultRow, Verdict
from .study import SampleSize, StudyPart, StudyScale, paper_names, run_part, study_of


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Reproduction(Answer):
    """What came out of one paper's results, or of all the papers'.

    Attributes
    ----------
    parts
        The rows, charts and remarks of each table or section of a paper.
    """

    command = "reproduce"

    parts: list[StudyPart]

    @property
    def papers(self) -> list[str]:
        """The names of the papers."""
        return list(dict.fromkeys(part.paper for part in self.parts))

    @property
    def title(self) -> str:
        subject = study_of(self.papers[0]).authors if self.arguments() else "The papers"
        return f"{subject}, published beside computed"

    @cached_property
    def rows(self) -> pd.DataFrame:
        """A row for each result. Numbers are in the paper's `unit`, and a claim is text."""
        return pd.DataFrame(_record(part, row) for part in self.parts for row in part.rows)

    def parts_of(self, paper: str) -> list[StudyPart]:
        """The parts of one paper's study."""
        return [part for part in self.parts if part.paper == paper]

    def counts(self, paper: str) -> Counter[Verdict]:
        """How many of a paper's rows have each verdict."""
        return Counter(row.verdict for part in self.parts_of(paper) for row in part.rows)

    def subject(self) -> dict[str, Any]:
        return {"papers": self.papers}

    def arguments(self) -> list[str]:
        return self.papers if len(self.papers) == 1 else []

    def findings(self) -> list[str]:
        counts = Counter(self.rows["verdict"])
        return [
            f"Of {counts.total() - counts['no_number']} published numbers and claims, "
            f"{counts['reproduced']} are reproduced, {counts['other_reading']} only under another "
            f"reading of the text, and {counts['not_reproduced']} not at all.",
            f"A number is reproduced if it lies within {TOLERANCE} combined standard errors of "
            "ours, plus its rounding.",
            f"{(self.rows['our_choice'] != '').sum()} rows rest on a choice of ours, where a paper "
            "leaves something out.",
        ]

    def display_tables(self) -> list[DisplayTable]:
        table = pd.DataFrame(
            {"Paper": paper}
            | {words.capitalize(): str(self.counts(paper)[key]) for key, words in VERDICTS.items()}
            for paper in self.papers
        )
        return [*filter(None, map(self._misses, self.papers)), DisplayTable("Verdicts", table)]

    def _misses(self, paper: str) -> DisplayTable | None:
        table = pd.DataFrame(
            {
                "Item": row.item + " *" * bool(row.choice),
                "Published": published_cell(row),
                "Ours": computed_cell(row),
                "Other reading": computed_cell(row.other) if row.other else "",
                "Verdict": VERDICTS[row.verdict],
            }
            for part in self.parts_of(paper)
            for row in part.rows
            if row.agrees is False
        )
        if table.empty:
            return None
        title = f"{study_of(paper).authors}: what does not come out as worded"
        note = "± is one standard error, and * marks a choice of ours. The report gives the causes."
        return DisplayTable(title, table.loc[:, (table != "").any()], note)

    def document(self) -> dict[str, Any]:
        return {"seed": self.seed, "rows": self.rows}

    def tables(self) -> dict[str, pd.DataFrame]:
        return {"summary.csv": self.rows}


def _record(part: StudyPart, row: ResultRow) -> dict[str, Any]:
    is_number = not math.isnan(row.published_value)
    return {
        "paper": part.paper,
        "part": part.title,
        "item": row.item,
        "published": row.published_value if is_number else row.published or None,
        "published_se": row.published_se,
        "rounding": row.rounding,
        "computed": row.computed,
        "se": row.se,
        "unit": row.unit,
        "verdict": row.verdict,
        "other_reading": row.other_reading,
        "other_computed": row.other.computed if row.other else None,
        "other_se": row.other.se if row.other else math.nan,
        "other_published_se": row.other.published_se if row.other else math.nan,
        "our_choice": row.choice,
        "cause": row.cause,
        "note": row.note,
    }


def reproduce(
    paper: str | None = None,
    *,
    size: SampleSize = "default",
    seed: int | None = None,
    workers: Workers = None,
) -> Reproduction:
    """Compute a paper's results again, and judge each against the published one.

    Parameters
    ----------
    paper
        A name such as "mackenzie-2014". By default, all five papers.
    size
        "full" has larger samples and finer grids than the default. "reduced" is for tests: its
        grids are thinner than the papers', so only its base cases can be set beside theirs.
    seed, workers
        As in `replicate`.

    Returns
    -------
    Reproduction
        Its `rows` hold each result and its verdict.
    """
    checked_choice("size", size, get_args(SampleSize))
    scale, parts = StudyScale(size, checked_seed(seed or 0), checked_workers(workers)), []
    for name in paper_names() if paper is None else [paper]:
        for title in study_of(name).parts:
            logging.getLogger("supplyshock").info("Reproducing %s, %s", name, title)
            parts.append(run_part(name, title, scale))
    return Reproduction(seed=scale.seed, options={"full": size == "full"}, parts=parts)
