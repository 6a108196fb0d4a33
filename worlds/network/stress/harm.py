"""What a shock has done so far: a period of the shocked run, set against its twin left alone."""

from collections.abc import Sequence

from ....core.compiling import rule
from ..records import StageState
from ..state import Network

# Relative differences below this are rounding.
_ROUNDING = 1e-11


class Tally:
    """The totals of an `Impact`."""

    loss: float
    shortage_cost: float
    first_harmed: int
    last_harmed: int
    settled: bool


class Harm:
    """How one seller's outside customers fared."""

    stage: int
    late_units: float
    lost_units: float
    first: int
    last: int


@rule
def note_harm(net: Network, twin: Network, step: int, tally: Tally, harms: Sequence[Harm]) -> bool:
    """Add a period's differences, and say whether there was any. Steps count from the start."""
    system, usual = net.system[0], twin.system[0]
    loss = _extra(system.cost, usual.cost)
    tally.loss += loss
    tally.shortage_cost += _extra(system.stockout_cost, usual.stockout_cost)
    for at, index in enumerate(net.roles.sellers):
        stage, other, harm = net.stages[index], twin.stages[index], harms[at]
        harm.late_units += _extra(_late(net, stage), _late(twin, other))
        harm.lost_units += _extra(stage.lost, other.lost)
        if _unserved(net, stage) > _unserved(twin, other) * (1.0 + _ROUNDING) + stage.slack:
            harm.first, harm.last = harm.first or step, step
            tally.first_harmed, tally.last_harmed = tally.first_harmed or step, step
    return loss != 0.0 or tally.last_harmed == step


@rule
def _extra(shocked: float, usual: float) -> float:
    return shocked - usual if abs(shocked - usual) > _ROUNDING * abs(usual) else 0.0


@rule
def _late(net: Network, stage: StageState) -> float:
    """The units that were found late or lost in this period."""
    late = stage.outside - stage.deferred - net.links[stage.first_link].on_time
    return late if late > stage.slack else 0.0


@rule
def _unserved(net: Network, stage: StageState) -> float:
    return net.links[stage.first_link].book.units - stage.not_due + stage.lost
