"""The stock that lies about in a calm run."""

from typing import NamedTuple

import numpy as np

from ....core.kernels import kernel
from ....core.records import Floats
from ..layout.calm import calmed
from ..play import play, played_by
from ..scenario import NetworkScenario
from ..state import Network

_FEWEST_PERIODS, _MOST_PERIODS = 240, 4000  # in which the cycles of lots even out


class CalmStock(NamedTuple):
    """Closing stocks, by the rows of a network's stages and items."""

    lowest: Floats  # finished stock less backlog
    lowest_input: Floats
    mean_input: Floats


def calm_stock(scenario: NetworkScenario, opening: Network) -> CalmStock:
    """What a network holds once its pipelines have filled, for as long as a closure can matter."""
    chain, count = scenario.chain(), 1
    if not all(map(chain.is_steady, chain.stages)):
        count = min(max(2 * (scenario.periods or 1), _FEWEST_PERIODS), _MOST_PERIODS)
    settled, items = max(0, chain.settling_time() + opening.first_period), len(opening.items)
    seen = CalmStock(np.full(len(opening.stages), np.inf), np.full(items, np.inf), np.zeros(items))
    played_by(_watch, calmed(opening), opening.first_period, settled + count, settled, seen)
    return seen


@kernel
def _watch(net: Network, first: int, last: int, settled: int, seen: CalmStock) -> int:
    for period in range(first, last + 1):
        if play(net, 0, period, period) == period:
            return period
        if period > settled:
            # A parabola: its weights add up to 1, and fall to 0 at both ends.
            count, step = last - settled, period - settled
            weight = 6.0 * step * (count + 1 - step) / (count * (count + 1.0) * (count + 2.0))
            for index, stage in enumerate(net.stages):
                seen.lowest[index] = min(seen.lowest[index], stage.on_hand - stage.backlog)
            for index, item in enumerate(net.items):
                seen.lowest_input[index] = min(seen.lowest_input[index], item.on_hand)
                seen.mean_input[index] += weight * item.on_hand
    return last + 1
