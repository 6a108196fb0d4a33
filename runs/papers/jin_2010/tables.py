"""Tables 3 and 4, and the seven observations."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ....core.records import Floats
from ....worlds.base.interface import Chart
from ..estimates import Estimate
from ..rows import TOLERANCE, ResultRow, among_runs, claim, number, unpublished
from ..study import StudyOutput, StudyScale
from .policies import CYCLES, Experiment, unprotected

_SPREADS = (1, 1.5)
_MEAN_OUTAGE = 10

# By statistic and spread: the published mean, and its 90% interval in percent.
_PUBLISHED = {
    ("Table 3, ω_A", 1): ("286.55%", 241.20, 331.90),
    ("Table 3, ω_B", 1): ("18.44%", 13.60, 23.28),
    ("Table 3, ω_23", 1): ("-9.39%", -10.71, -8.07),
    ("Table 3, ω_A", 1.5): ("345.58%", 261.96, 429.19),
    ("Table 3, ω_B", 1.5): ("23.37%", 18.58, 28.16),
    ("Table 3, ω_23", 1.5): ("-15.71%", -18.75, -12.67),
    ("Table 4, ω", 1): ("69.41%", 40.19, 98.62),
    ("Table 4, ω_23", 1): ("-1.07%", -1.33, -0.81),
    ("Table 4, ω", 1.5): ("109.11%", 24.93, 193.30),
    ("Table 4, ω_23", 1.5): ("-3.11%", -3.91, -2.30),
}
_UNLUCKY = "Perhaps an unlucky sample: the paper has a single run of 100 cycles."
_ONE_PLAN = "The plans stay those of λ = 1, and outages last whole days."


class _Gain(NamedTuple):
    """The best response policy's payoffs beside another policy's, on the same cycles."""

    ours: Floats
    other: Floats

    @property
    def omega(self) -> Floats:
        """ω in each cycle of each run."""
        return (self.ours - self.other) / np.abs(self.other)

    @property
    def typical(self) -> float:
        """The mean ω of the middle run."""
        return float(np.median(self.omega.mean(axis=1)))


Gains = Mapping[float, _Gain]  # by spread


def inventory(scale: StudyScale) -> StudyOutput:
    """The solved stock against none (A), cover for the mean outage (B) and foresight."""
    over_a, over_b, to_ideal = {}, {}, {}
    experiments = _experiments(scale)
    yield _size(experiments[0])
    for each in experiments:
        ours, ideal = each.best_response("inventory")
        over_a[each.spread] = _Gain(ours, unprotected(each))
        over_b[each.spread] = _Gain(ours, each.fixed_cover(_MEAN_OUTAGE, 130, 290))
        to_ideal[each.spread] = _Gain(ours, ideal)
    for name, gains in {"ω_A": over_a, "ω_B": over_b, "ω_23": to_ideal}.items():
        yield from _statistic(f"Table 3, {name}", gains)
    replanned, ideal = experiments[1].best_response("inventory", planned_for=1.5)
    for name, other in {"ω_B": over_b[1.5].other, "ω_23": ideal}.items():
        item = f"Table 3, {name} at λ = 1.5, with the plan solved again"
        yield unpublished(item, _Gain(replanned, other).typical, "%").noting(
            "§3.2.3 suggests that the plan follows λ, but the table fits a plan that stays."
        )

    fixed = {"policy A": over_a, "policy B": over_b}
    yield _beats(1, "The solved stock does much better than a fixed level.", fixed)
    yield _grows(2, "Its gain over a fixed level grows with uncertainty.", fixed)
    yield _close(3, "The solved stock comes close to the ideal policy.", to_ideal, 0.2)
    losses = {"the ideal policy": to_ideal}
    yield _grows(4, "Its loss to the ideal policy is smaller with less uncertainty.", losses)
    yield _first_run("Figure 3", fixed | losses)


def backup(scale: StudyScale) -> StudyOutput:
    """The solved effort with a backup, against no backup and against foresight."""
    over_none, to_ideal = {}, {}
    experiments = _experiments(scale)
    yield _size(experiments[0])
    for each in experiments:
        ours, ideal = each.best_response("backup")
        over_none[each.spread] = _Gain(ours, unprotected(each))
        to_ideal[each.spread] = _Gain(ours, ideal)
    yield from _statistic("Table 4, ω", over_none)
    yield from _statistic("Table 4, ω_23", to_ideal)

    bare = {"no backup": over_none}
    yield _beats(5, "A backup does better than none.", bare)
    yield _grows(6, "The gain from a backup grows with uncertainty.", bare)
    yield _close(7, "With a backup, the solved plan is very close to the ideal.", to_ideal, 0.05)
    yield _first_run("Figure 4", bare | {"the ideal policy": to_ideal})


def _experiments(scale: StudyScale) -> list[Experiment]:
    runs = scale.pick(reduced=200, default=1600, full=10_000)
    return [Experiment(spread, runs, scale) for spread in _SPREADS]


def _size(experiment: Experiment) -> str:
    return f"The paper has one run of {CYCLES} cycles at each λ. We make {experiment.runs:,} runs."


def _statistic(name: str, gains: Gains) -> StudyOutput:
    for spread, gain in gains.items():
        item, (mean, low, high) = f"{name} at λ = {spread}", _PUBLISHED[name, spread]
        runs = gain.omega.mean(axis=1)
        if negative := (gain.other < 0).mean():
            row = among_runs(item, mean, runs).choosing(_ONE_PLAN)
            yield row.noting(
                f"ω has no finite mean, so the paper's interval is not valid: it divides by a "
                f"payoff that passes through 0, and is below it in {negative:.3%} of cycles."
            )
        else:
            true = Estimate.over(runs)
            margin = TOLERANCE * true.se
            yield number(item, mean, true, samples=1).choosing(_ONE_PLAN).because(_UNLUCKY)
            yield claim(
                f"{item}, interval",
                f"The true mean lies between {low:.2f}% and {high:.2f}%, with 90% confidence.",
                low / 100 - margin <= true.mean <= high / 100 + margin,
                true.percent,
            ).because(_UNLUCKY)
        yield unpublished(f"{item}, median over cycles", float(np.median(gain.omega)), "%")


def _beats(observation: int, statement: str, rivals: Mapping[str, Gains]) -> ResultRow:
    gains = {name: by_spread[1] for name, by_spread in rivals.items()}
    evidence = "; ".join(
        f"{gain.ours.mean():,.0f} against {gain.other.mean():,.0f} for {name}, "
        f"and ahead in {(gain.omega > 0).mean():.0%} of cycles"
        for name, gain in gains.items()
    )
    holds = all(
        gain.typical > 0 and gain.ours.mean() > gain.other.mean() for gain in gains.values()
    )
    return claim(f"Observation {observation}", statement, holds, evidence)


def _grows(observation: int, statement: str, rivals: Mapping[str, Gains]) -> ResultRow:
    evidence = "; ".join(
        f"against {name}, the middle run goes from {gains[1].typical:.1%} to "
        f"{gains[1.5].typical:.1%} and the middle cycle from {np.median(gains[1].omega):.1%} to "
        f"{np.median(gains[1.5].omega):.1%}"
        for name, gains in rivals.items()
    )
    holds = all(abs(gains[1.5].typical) > abs(gains[1].typical) for gains in rivals.values())
    return claim(f"Observation {observation}", statement, holds, evidence)


def _close(observation: int, statement: str, gains: Gains, within: float) -> ResultRow:
    losses = {spread: -gain.omega.mean() for spread, gain in gains.items()}
    evidence = " and ".join(f"{loss:.1%} at λ = {spread}" for spread, loss in losses.items())
    row = claim(f"Observation {observation}", statement, max(losses.values()) < within, evidence)
    return row.choosing(f"We take that to mean a loss of under {within:.0%}.")


def _first_run(figure: str, rivals: Mapping[str, Gains]) -> Chart:
    ours = {"best response": next(iter(rivals.values()))[1].ours[0]}
    table = pd.DataFrame(ours | {name: gains[1].other[0] for name, gains in rivals.items()})
    table = table.sort_values("best response")
    table.insert(0, "cycle, in order of the best response's payoff", np.arange(1, CYCLES + 1))
    return Chart(f"{figure}: one run's payoffs at λ = 1", table, "payoff")
