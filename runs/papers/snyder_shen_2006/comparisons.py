"""The kinds of row that recur in this paper, each made from costs by trial."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ....core.records import Floats
from ..estimates import Estimate
from ..rows import TOLERANCE, ResultRow, claim, number
from .simulation import PAPER_TRIALS, cheapest

# The costs of two strategies in one instance. The first is the one that a claim favours.
Pair = tuple[Floats, Floats]

GUESSED_GRID = "The figure depends on cost settings that the paper does not give."

_RESAMPLES = 200


def cost_row(item: str, published: str, sem: float, cost: Floats) -> ResultRow:
    """A simulated cost of Tables 1 to 4. The paper's "SEM" is the SD of its trials."""
    return number(item, published, Estimate.over(cost), se=sem / math.sqrt(PAPER_TRIALS))


def level_row(item: str, published: int, costs: Mapping[int, Floats]) -> ResultRow:
    """A level that the paper found by line search, which its noise could have moved."""
    best = min(costs, key=lambda level: costs[level].mean())
    listed, least = Estimate.over(costs[published]), Estimate.over(costs[best])
    noise = math.hypot(listed.se_with(PAPER_TRIALS), least.se_with(PAPER_TRIALS))
    return claim(
        item,
        f"{published} is best, to within the noise of the search.",
        listed.mean - least.mean <= TOLERANCE * noise,
        f"{best} is best, at {least}" + (f", and {published} costs {listed}" * (best != published)),
    )


def cheaper(first: Floats, second: Floats) -> Any:
    """Whether the first has the lower mean. Trials lie along the last axis."""
    return first.mean(axis=-1) < second.mean(axis=-1) - 1e-9


def significant(first: Floats, second: Floats) -> Any:
    """The paper's test of a difference: the means, each ± 1.96 SDs of a trial, do not overlap."""
    spread = first.std(axis=-1, ddof=1) + second.std(axis=-1, ddof=1)
    return abs(first.mean(axis=-1) - second.mean(axis=-1)) > 1.96 * spread + 1e-9


def always_cheaper(item: str, statement: str, pairs: Sequence[Pair]) -> ResultRow:
    """A claim that the first strategy wins in every instance."""
    wins = sum(cheaper(*pair) for pair in pairs)
    return claim(item, statement, wins == len(pairs), f"in {wins} of {len(pairs)} instances")


def reversal(item: str, statement: str, demand: Pair, supply: Pair) -> ResultRow:
    """A claim that the first strategy wins under DU, and the second under SU."""
    holds = cheaper(*demand) and cheaper(*supply[::-1])
    return claim(item, statement, holds, f"DU: {against(*demand)}. SU: {against(*supply)}")


def share_row(
    item: str, count: tuple[int, int], test: Callable[[Floats, Floats], Any], pairs: Sequence[Pair]
) -> ResultRow:
    """The share of instances that pass a test, where the paper has `count`: so many of so many.

    The paper's share depends on its noise, which decides close instances and flatters a line
    search. Our runs share their random numbers, so we add that noise by resampling each one apart.
    Either side of a pair may hold a row of trials for each candidate of a search.
    """
    rng = np.random.default_rng(0)

    def as_in_paper(costs: Floats) -> Floats:
        shape = _RESAMPLES, PAPER_TRIALS
        draws = np.array([rng.choice(each, shape) for each in np.atleast_2d(costs)], dtype=float)
        return draws[draws.mean(axis=-1).argmin(axis=0), np.arange(_RESAMPLES)]

    ours = np.mean([test(*map(as_in_paper, pair)) for pair in pairs])
    best = np.array([[cheapest(np.atleast_2d(costs)) for costs in pair] for pair in pairs])
    together = rng.integers(best.shape[-1], size=(_RESAMPLES, best.shape[-1]))
    our_se = test(*best[..., together].swapaxes(0, 1)).mean(axis=0).std()
    share = count[0] / count[1]
    their_se = math.sqrt(share * (1 - share) / count[1])
    row = number(item, f"{share:.1%}", Estimate(float(ours), our_se), se=100 * their_se)
    return row.noting("The paper's error is at most binomial, and we take that bound.")


def saving(pairs: Sequence[Pair]) -> Estimate:
    """The mean share of the second cost that the first saves, with its delta-method error."""
    first, second = np.array(pairs).swapaxes(0, 1)
    scale = second.mean(axis=1, keepdims=True)
    ratio = first.mean(axis=1, keepdims=True) / scale
    return Estimate.over((1 - ratio - (first - ratio * second) / scale).mean(axis=0))


def saving_row(item: str, published: str, pairs: Sequence[Pair]) -> ResultRow:
    """A published saving, or a rise if it is printed with a + sign."""
    first, second = np.array(pairs).swapaxes(0, 1)
    ratio = first.mean(axis=1) / second.mean(axis=1)
    # The paper's runs do not share their random numbers, so their errors add up.
    variance = first.var(axis=1, ddof=1) + ratio**2 * second.var(axis=1, ddof=1)
    se = math.sqrt((variance / second.mean(axis=1) ** 2).sum() / PAPER_TRIALS) / len(pairs)
    ours = -saving(pairs) if published.startswith("+") else saving(pairs)
    return number(item, published, ours, se=100 * se)


def against(first: Floats, second: Floats) -> str:
    """Two means with their errors, as the evidence of a claim."""
    return f"{Estimate.over(first)} against {Estimate.over(second)}"
