"""The `sensitivity` command: which values move a metric most, as a tornado or as Sobol indices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import checked_choice
from ...worlds import InputError, Scenario
from ...worlds.base.custom_agents import AgentClasses
from ...worlds.base.interface import Column
from ..execution.checkpoints import Folder
from ..execution.pool import Workers
from ..execution.precision import StoppingRule, checked_count
from ..execution.sample import Sample
from ..execution.simulation import simulate
from ..execution.variants import Contrast, Simulation, Variant, checked_with_agents
from ..metrics import column_named, metric_name
from ..outcome import keeps_warnings
from ..statistics import ESTIMATES
from .effects import Sensitivity, SobolIndices, Tornado
from .factors import Point, Span, span_of, spanning, value_along, vary_options
from .points import check_columns, check_size, checked_points
from .times import in_scenario_periods
from .warmups import paired

_METHODS = ("tornado", "sobol")
_SAMPLES = 512


@dataclass(frozen=True)
class _Analysis:
    """What both methods need to get one metric at many points."""

    subject: Simulation
    spans: dict[str, Span]
    column: Column
    count: int
    seed: int
    workers: Workers
    checkpoint: Folder

    def variants(self, points: Sequence[Point]) -> list[Variant]:
        checked = checked_points(self.subject.scenario, points, self.workers)
        for point, found in zip(points, checked, strict=True):
            check_columns([self.column], found, point)
        subject = replace(self.subject, scenario=paired(self.subject.scenario, points, checked))
        return [Variant(subject, point, self.seed, [self.column]) for point in points]

    def estimates(self, sources: Sequence[Variant | Contrast]) -> list[Any]:
        samples = [Sample(source, StoppingRule(self.count)) for source in sources]
        simulate(samples, "Varying", self.workers, self.checkpoint)
        return [sample.estimates() for sample in samples]

    def factors(self, effects: pd.DataFrame, size: Any) -> pd.DataFrame:
        rows = [(path, *span) for path, span in self.spans.items()]
        table = pd.DataFrame(rows, columns=["path", "low", "high"]).join(effects)
        return table.iloc[np.argsort(-np.asarray(size), kind="stable")].reset_index(drop=True)

    def options(self) -> dict[str, Any]:
        return {
            "vary": vary_options(self.spans),
            "metric": metric_name(self.column),
            "replications": self.count,
            "engine": self.subject.chosen_engine,
        }


@keeps_warnings
def sensitivity(
    scenario: Scenario,
    vary: Mapping[str, tuple[float, float]],
    metric: str,
    replications: int | None = None,
    *,
    method: str = "tornado",
    samples: int | None = None,
    seed: int | None = None,
    engine: str = "auto",
    agents: AgentClasses | None = None,
    workers: Workers = None,
    checkpoint: Folder = None,
) -> Sensitivity:
    """Rank some values of a scenario by their effect on one metric.

    Parameters
    ----------
    scenario
        What `load` gave.
    vary
        The lowest and the highest value of each dotted path.
    metric
        `AGENT.METRIC`, such as "system.cost".
    method
        A "tornado" moves one path at a time. "sobol" draws them all at once.
    samples
        For "sobol": it is raised to a power of two, and `samples` × (paths + 2) points are run.
    replications, seed, engine, agents, workers, checkpoint
        As in `replicate`.

    Returns
    -------
    Sensitivity
        A `Tornado` or `SobolIndices`, whose `factors` have a row for each path.
    """
    checked_choice("method", method, _METHODS)
    if not vary:
        raise InputError.at("sensitivity", "has nothing to vary. Give --vary PATH=LOW:HIGH.")
    if samples is not None and method != "sobol":
        raise InputError.at("samples", "counts only for Sobol indices. Add --method sobol.")
    scenario = checked_with_agents(scenario, agents)
    analysis = _Analysis(
        Simulation(scenario, engine),
        {path: span_of(path, ends) for path, ends in in_scenario_periods(scenario, vary).items()},
        column_named(metric, scenario, "metric"),
        StoppingRule.of(scenario, replications, None).first(),
        scenario.seeded(seed),
        workers,
        checkpoint,
    )
    if method == "tornado":
        return _tornado(analysis)
    return _sobol(analysis, checked_count(_SAMPLES if samples is None else samples, "samples"))


def _tornado(analysis: _Analysis) -> Tornado:
    ends = [{path: end} for path, span in analysis.spans.items() for end in span]
    unchanged, *variants = analysis.variants([{}, *ends])
    pairs = [Contrast(pair) for pair in zip(variants[::2], variants[1::2], strict=True)]
    base, *found = analysis.estimates([unchanged, *pairs])
    effects = pd.DataFrame(
        [(low[0], high[0], low[1], high[1], *effect) for low, high, effect in found],
        columns=[
            *("at_low", "at_high", "at_low_se", "at_high_se"),
            *("effect", "effect_se", "effect_low", "effect_high"),
        ],
    )
    return Tornado(
        scenario=unchanged.subject.scenario,
        seed=analysis.seed,
        options=analysis.options(),
        column=analysis.column,
        count=analysis.count,
        factors=analysis.factors(effects, (effects["at_high"] - effects["at_low"]).abs()),
        base=dict(zip(ESTIMATES, base[0].tolist(), strict=True)),
    )


def _sobol(analysis: _Analysis, samples: int) -> SobolIndices:
    try:
        from SALib.analyze.sobol import analyze
        from SALib.sample.sobol import sample
    except ImportError:
        raise InputError.at("--method sobol", "needs SALib. Install supplyshock[sobol].") from None
    scenario, paths = analysis.subject.scenario, list(analysis.spans)
    samples = max(1 << (samples - 1).bit_length(), 2)
    check_size(samples * (len(paths) + 2), "the analysis", "Ask for fewer --samples.")
    analysis.variants([{path: end} for path, span in analysis.spans.items() for end in span])
    factors = [spanning(scenario, path, span) for path, span in analysis.spans.items()]
    problem = {"num_vars": len(paths), "names": paths, "bounds": [[0, 1]] * len(paths)}
    seed = analysis.seed % (2**32 - 1) + 1  # SALib takes 0 for no seed at all.
    shares = sample(problem, samples, calc_second_order=False, seed=seed)
    points = [dict(zip(paths, map(value_along, factors, row), strict=True)) for row in shares]
    variants = analysis.variants(points)
    means = np.array([each[0, 0] for each in analysis.estimates(variants)])
    if np.isnan(means).any():
        raise InputError.at(
            metric_name(analysis.column), "is undefined at some points. Narrow the ranges."
        )
    keys = {"first": "S1", "total": "ST", "first_margin": "S1_conf", "total_margin": "ST_conf"}
    effects = pd.DataFrame(0.0, index=range(len(paths)), columns=list(keys))
    if np.ptp(means) > 0:
        indices = analyze(problem, means, calc_second_order=False, seed=seed)
        effects = pd.DataFrame({ours: indices[theirs] for ours, theirs in keys.items()})
    return SobolIndices(
        scenario=variants[0].subject.scenario,
        seed=analysis.seed,
        options=analysis.options() | {"method": "sobol", "samples": samples},
        column=analysis.column,
        count=analysis.count,
        factors=analysis.factors(effects, effects["total"]),
        points=pd.DataFrame(points).assign(mean=means),
    )
