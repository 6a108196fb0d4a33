"""The page and the figures of `run`, or of one sample path by itself."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from ...runs import Replications, Run, SamplePath, run
from ...runs.outcome import Answer, DisplayTable, Outcome
from ..drawing.recording import Recording
from ..page.cards import cards
from ..page.contents import Page, ReportFigure
from ..page.replay import replay_data
from ..page.spread import spread_data
from .interaction import interaction_size, plot_interaction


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
    return run(result.scenario, result) if isinstance(result, Replications) else result


def page(result: Run | LonePath) -> Page:
    """What its report shows."""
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
