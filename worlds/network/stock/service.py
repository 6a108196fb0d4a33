"""The least level that avoids a shortage in a given share of periods.

A stage is short when the demand over its making time passes its level. That demand is a sum of
independent draws, whose distribution is found on a grid by Fourier transform. It is exact for
whole numbers, and otherwise to about a ten-thousandth of the level.

A quicker input is ordered as if the demand of the periods between were at its mean. So it can be
the one that is missing, after a surge that follows a lull, and the level allows for that too.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from ...inputs import distributions as kinds
from ...inputs.laws import Law, law_of, series_sums
from ..chain import ROUNDING, Chain, Pipeline

_POINTS = 2**13
_MOST_WHOLE_POINTS = 2**16
_SPREADS = 15  # the grid reaches this many standard deviations above the mean
_MOST_TERMS = 16  # past this, the smaller demands count as one gamma distribution
_MOST_WINDOWS = 128  # of a longer review cycle, this many periods are taken evenly
_UNITS = (1.0, 0.5, 0.25, 0.2, 0.1, 0.05, 0.01)  # grids on which whole demands may fall exactly


def service_level(chain: Chain, name: str, pipeline: Pipeline) -> float:
    """The level for a stage's making time, over the periods of its review cycle."""
    stage, time = chain.stages[name], round(pipeline.making_time, 9)
    cycle, count = stage.review_period or 1, min(stage.review_period or 1, _MOST_WINDOWS)
    windows = [time + (2 * at + 1) * cycle // (2 * count) for at in range(count)]
    terms = _merged(
        [(chain.stages[n].outside_demand(), x) for n, x in drawn_by(chain, name).items()]
    )
    laws = [(law_of(variate), weight) for variate, weight in terms]
    mean = chain.mean_demand[name]
    variance = math.fsum((law.sd * weight) ** 2 for law, weight in laws)
    # Batches overtake one another, so a random time adds only the doubt whether each has come.
    spread = math.hypot(*sorted(law_of(each).sd for each in stage.times())[-2:])
    doubt = (mean**2 + variance) * spread / math.pi**0.5
    if variance + doubt == 0:
        return mean * windows[math.ceil((stage.service_level or 0) * len(windows) - ROUNDING) - 1]
    top = mean * windows[-1] + _SPREADS * math.sqrt(variance * math.ceil(windows[-1]) + doubt)
    if top == 0:
        return 0.0
    ways = _making_times(chain, name, pipeline)
    if not _follows_each(chain, name, ways):
        ways = [time]
    amounts = [weight * part for _, weight in laws for part in (1, time % 1)]
    amounts += [mean * (time - way) for way in ways]
    step = _step(top, amounts if all(law.is_whole for law, _ in laws) else [])
    size = 2 ** math.ceil(math.log2(top / step + 1) + 1)
    edges = (np.arange(size // 2) + 0.5) * step

    def transform(law: Law, weight: float) -> Any:
        return np.fft.rfft(np.diff(law.cdf(edges / weight), prepend=0), size)

    spectra, one_period = np.ones((len(windows), size // 2 + 1), complex), 1
    for (variate, weight), (law, _) in zip(terms, laws, strict=True):
        if isinstance(variate, kinds.Series):
            spectra *= [
                transform(series_sums(variate.values, window), weight) for window in windows
            ]
        else:
            one_period = one_period * transform(law, weight)
            spectra *= transform(law, weight * (time % 1)) if time % 1 else 1
    spectra *= one_period ** (np.floor(windows).astype(int)[:, None] - round(time - ways[-1]))
    earlier = 1  # the most that any slower input has to cover, before the window of this one
    for slower, way in pairwise(ways):
        chances = np.fft.irfft(earlier * one_period ** round(slower - way), size)
        at_mean = round(mean * (time - way) / step)
        chances[at_mean], chances[:at_mean] = chances[: at_mean + 1].sum(), 0
        earlier = np.fft.rfft(chances)
    spectra *= earlier
    noise = np.exp(-doubt / 2 * (2 * np.pi * np.fft.rfftfreq(size, step)) ** 2)
    chances = np.fft.irfft(spectra.mean(axis=0) * noise, size)
    below = chances[-size // 4 :].sum() + np.cumsum(chances[: size // 2])
    target = (stage.service_level or 0) - ROUNDING
    return step * min(int(np.argmax(np.append(below, 1) >= target)), len(below))


def is_exact(chain: Chain, name: str) -> bool:
    """Whether the ways by which a stage's inputs come leave its `service_level` exact."""
    pipeline = chain.pipelines[name]
    inputs = zip(chain.inputs[name], pipeline.input_times, strict=True)
    if pipeline.straggling > ROUNDING or any(item.is_stocked and time for item, time in inputs):
        return False
    ways = _making_times(chain, name, pipeline)
    return len(ways) == 1 or _follows_each(chain, name, ways)


def _making_times(chain: Chain, name: str, pipeline: Pipeline) -> list[float]:
    """From an order until it is made, by each input that is not stocked. The slowest is first."""
    own = chain.stages[name].processing_time.expectation()
    inputs = zip(chain.inputs[name], pipeline.input_times, strict=True)
    times = {round(own + time, 9) for item, time in inputs if not item.is_stocked}
    return sorted(times or [own], reverse=True)


def _follows_each(chain: Chain, name: str, ways: list[float]) -> bool:
    """Whether the demands between these times are independent of one another."""
    demands = (chain.stages[firm].outside_demand() for firm in drawn_by(chain, name))
    return not (any(way % 1 for way in ways) or any(isinstance(d, kinds.Series) for d in demands))


def _step(top: float, amounts: list[float]) -> float:
    """The spacing of a grid up to `top`, on which multiples of these amounts fall if they can."""
    for unit in _UNITS if amounts else ():
        counts = np.divide(amounts, unit)
        if top / unit < _MOST_WHOLE_POINTS and np.abs(counts - counts.round()).max() < ROUNDING:
            return unit
    return top / _POINTS


def drawn_by(chain: Chain, name: str) -> dict[str, float]:
    """The stages whose outside demand reaches a stage, with the units that each of theirs takes."""
    weights, tier = {}, {name: 1.0}
    while tier:
        further: dict[str, float] = {}
        for stage, weight in tier.items():
            if chain.stages[stage].outside_demand():
                weights[stage] = weights.get(stage, 0) + weight
            for customer in chain.customers[stage]:
                if flow := chain.flows.get((stage, customer)):
                    use = round(flow / chain.mean_demand[customer], 12)
                    further[customer] = further.get(customer, 0) + weight * use
        tier = further
    return weights


def _merged(terms: list[tuple[Any, float]]) -> list[tuple[Any, float]]:
    if len(terms) <= _MOST_TERMS:
        return terms
    terms = sorted(terms, key=lambda term: -law_of(term[0]).sd * term[1])
    rest = [(law_of(variate), weight) for variate, weight in terms[_MOST_TERMS // 4 :]]
    mean = math.fsum(law.mean * weight for law, weight in rest)
    sd = math.hypot(*(law.sd * weight for law, weight in rest))
    return [*terms[: _MOST_TERMS // 4], (kinds.Gamma(kind="gamma", mean=mean, sd=sd), 1.0)]
