"""The stock that lies about in a calm run."""

from typing import Any, NamedTuple

import numpy as np

from ....core.records import Floats
from ..chain import Chain
from ..layout.calm import calmed
from ..play import played

_PERIODS = 240  # in which the cycles of lots even out


class Resting(NamedTuple):
    """Closing stocks, by the rows of a network's stages and items."""

    lowest: Floats  # finished stock less backlog
    lowest_input: Floats
    mean_input: Floats


def resting(chain: Chain, opening: Any) -> Resting:
    """What a network holds once its pipelines have filled."""
    settled = max(0, chain.settling_time() + opening.first_period)
    net: Any = played(calmed(opening), 0, range(opening.first_period, settled + 1))
    count = 1 if all(map(chain.is_steady, chain.stages)) else _PERIODS
    finished, inputs = [], []
    for period in range(settled + 1, settled + 1 + count):
        net = played(net, 0, range(period, period + 1))
        finished.append(net.stages["on_hand"] - net.stages["backlog"])
        inputs.append(net.items["on_hand"].copy())
    taper = np.arange(1, count + 1) * np.arange(count, 0, -1)
    return Resting(np.min(finished, 0), np.min(inputs, 0), np.average(inputs, 0, taper))
