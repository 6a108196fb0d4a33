"""The page and the figures of `run`, and of its parts: replications, or one sample path."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from ...runs import Replications, Run, SamplePath, run
from ...runs.findings import headlines
from ...runs.outcome import Answer, DisplayTable, Outcome
from ..drawing.recording import Recording
from ..page.cards import cards
from ..page.contents import Page, ReportFigure
from ..page.replay import replay_data
from .interaction import interaction_size, plot_interaction
from .spread import plot_distribution, spread_data


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LonePath(Outcome):
    """A sample path without replications, as a result that can have a report."""

    command = "run"

    path: SamplePath

    def findings(self) -> list[str]:
        length = self.scenario.time_in_words(self.path.periods)
        return [f"One sample path of {length}. Others would differ."]

    def display_tables(self) -> list[DisplayTable]:
        return []

    def document(self) -> dict[str, Any]:
        return dict(self.path.tables)

    def tables(self) -> dict[str, pd.DataFrame]:
        return {f"{name}.csv": table for name, table in self.path.tables.items()}


def replayable(result: Answer | SamplePath) -> Answer:
    """A result, with a sample path to replay if it should have one."""
    if isinstance(result, SamplePath):
        return LonePath(scenario=result.scenario, seed=result.seed, path=result)
    # On Mesa, the bands around a path could take as long again as the replications did.
    if isinstance(result, Replications) and result.options["engine"] == "fast":
        return run(result.scenario, result)
    return result


def page(result: Run | Replications | LonePath) -> Page:
    """What its report shows."""
    if isinstance(result, Replications):
        figures = [
            ReportFigure(metric, partial(plot_distribution, result, rows["agent"].iloc[0], metric))
            for metric, rows in headlines(result.scenario, result.summary).items()
            if result.values is not None
        ]
        return Page(figures, cards(result.scenario, result.summary))
    replay = replay_data(Recording.of(result.path))
    if isinstance(result, LonePath):
        return Page(replay=replay)
    draw, size = partial(plot_interaction, result.path), interaction_size(result.path)
    return Page(
        [ReportFigure("interaction", draw, size=size, section=None)],
        cards(result.scenario, result.result.summary),
        replay=replay,
        spread=spread_data(result, replay["periods"]),
    )
