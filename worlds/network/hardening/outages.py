"""A scenario's own disruptions, as shocks of a few lengths that come at some rate."""

from collections.abc import Iterator

from ...base.stress import Closable, Shock
from ...disruptions.kinds import Closure, Cycle, Disruption, Markov, Scripted
from ..scenario import NetworkScenario

# An exponential length in four points: multiples of its mean, with their chances.
_SPREAD = {0.25: 0.42, 0.9: 0.35, 2.0: 0.18, 4.0: 0.05}


def outages(scenario: NetworkScenario) -> Iterator[tuple[Shock, float]]:
    """Each with about how many come in a period. Delays and changes of demand are left out."""
    horizon = scenario.periods or 1
    for _, disruption, hits, lanes, delay, *_ in scenario.disruptions():
        closed = Closable("", "events", tuple(hits), () if delay else tuple(lanes))
        for length, rate in _spells(disruption, horizon) if closed.stages or closed.lanes else ():
            spell = closed, min(max(1, round(length)), horizon)
            yield Shock([spell], disruption.lost_share(), bool(disruption.ships_stock)), rate


def _spells(disruption: Disruption, horizon: int) -> list[tuple[float, float]]:
    match disruption:
        case Scripted():
            changes = disruption.changes()
            spells = zip(changes[::2], changes[1::2], strict=True)
            return [(up - down, 1 / horizon) for down, up in spells if down <= horizon]
        case Closure(lasts=int(lasts)):
            return [(lasts, 1 / horizon)]
        case Closure():
            length, rate = 1 / (disruption.reopen_prob or 1), 1 / horizon
        case Cycle():
            length = disruption.down.expectation()
            rate = 1 / (length + disruption.up.expectation())
            if len(set(disruption.down.bounds())) == 1:
                return [(length, rate)]
        case Markov(fail_prob=fails):
            length = 1 / disruption.repair_prob
            rate = fails / (1 + fails * length)
        case _:
            threat = disruption.matrices()
            length, fails = threat.mean_outages().mean(), 1 - threat.transitions.sum(axis=1).mean()
            rate = fails / (1 + fails * length)
    return [(length * times, rate * chance) for times, chance in _SPREAD.items() if rate > 0]
