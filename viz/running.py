"""The page and the figures of `run`, and of its parts: replications, or one sample path."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from ..runs import Replications, Run, SamplePath, run
from ..runs.findings import headlines
from ..runs.outcome import Answer, Exhibit, Outcome
from .cards import cards
from .features import Features, features
from .interaction import interaction_size, plot_interaction
from .plates import Plate, plates
from .recording import Recording
from .replay import replay_data
from .spread import plot_distribution, spread_data


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LonePath(Outcome):
    """A sample path without replications, as a result that can have a report."""

    command = "run"

    path: SamplePath

    def findings(self) -> list[str]:
        return [f"One sample path of {self.path.periods:,} periods. Others would differ."]

    def exhibits(self) -> list[Exhibit]:
        return []

    def document(self) -> dict[str, Any]:
        return dict(self.path.tables)

    def tables(self) -> dict[str, pd.DataFrame]:
        return {f"{name}.csv": table for name, table in self.path.tables.items()}


def replayable(result: Answer | SamplePath) -> Answer:
    """A result, with a sample path to replay if it should have one."""
    if isinstance(result, SamplePath):
        return LonePath(scenario=result.scenario, seed=result.seed, path=result)
    # Replications by Mesa may have had classes of the user's, which a new path would lack.
    if isinstance(result, Replications) and result.options["engine"] == "fast":
        return run(result.scenario, result)
    return result


@plates.register
def _run_plates(outcome: Run) -> list[Plate]:
    draw = partial(plot_interaction, outcome.path)
    return [Plate("interaction", draw, size=interaction_size(outcome.path), section=None)]


@plates.register
def _replication_plates(result: Replications) -> list[Plate]:
    return [
        Plate(metric, partial(plot_distribution, result, rows["agent"].iloc[0], metric))
        for metric, rows in headlines(result.scenario, result.summary).items()
        if result.values is not None
    ]


@features.register
def _run_features(outcome: Run) -> Features:
    replay = replay_data(Recording.of(outcome.path))
    return Features(
        cards(outcome.scenario, outcome.result.summary),
        replay=replay,
        spread=spread_data(outcome, replay["periods"]),
    )


@features.register
def _replication_features(result: Replications) -> Features:
    return Features(cards(result.scenario, result.summary))


@features.register
def _path_features(outcome: LonePath) -> Features:
    return Features(replay=replay_data(Recording.of(outcome.path)))
