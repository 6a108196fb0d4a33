"""Lays a scenario out as the tables of a network, apart from its stock levels."""

from typing import Any, NamedTuple

from ....core.records import blank, floats, integers, records
from ...disruptions.build import build_scheduler
from .. import roles, state
from ..batches import Batch
from ..places import Lane
from ..records import AttackerState, Item, Link, StageState, TargetState
from ..scenario import NetworkScenario
from .effects import effect_rows
from .rows import Rows, spans
from .sourcing import SourcingRows


class Layout(NamedTuple):
    """A network, and where each of a scenario's stages and links is in it."""

    net: Any  # a `Network` of structured arrays
    position: dict[str, int]  # in the order of the stages
    link_to: dict[Lane, int]


def lay_out(scenario: NetworkScenario) -> Layout:
    """The state before the first period, with no level and no stock yet."""
    rows, chain = Rows(scenario), scenario.chain()
    sourcing = SourcingRows(rows)
    effects, affected = effect_rows(rows)
    attackers, targets = rows.attackers()

    def positions(names: Any) -> Any:
        return integers(rows.position[name] for name in names)

    losers, firms = roles.losers(scenario), scenario.agents("firms")
    site_spans = spans(map(len, chain.sharing.values()))
    net = state.Network(
        stages=records(StageState, rows.stages),
        items=records(Item, rows.items),
        links=records(Link, rows.links),
        batches=blank(Batch, 64 + 8 * (len(rows.links) + len(rows.stages))),
        tiers=records(state.Tier, sourcing.tiers),
        sourcings=records(state.Sourcing, sourcing.sourcings),
        sources=records(state.SourceState, sourcing.sources),
        rounds=records(state.Slice, sourcing.rounds),
        turns=records(state.Turn, sourcing.turns),
        sites=records(
            state.Site,
            (
                {**span, "capacity": chain.sites[site].capacity}
                for site, span in zip(chain.sharing, site_spans, strict=True)
            ),
        ),
        memories=records(state.Memory, ({"demand": mean} for mean in rows.memories)),
        effects=records(state.Effect, effects),
        closings=blank(state.Closing, 0),
        borders=blank(state.Border, 0),
        attackers=records(AttackerState, attackers),
        targets=records(TargetState, targets),
        system=blank(state.System, 1),
        roles=state.Roles(
            sellers=positions(scenario.agents("firms", "defenders")),
            priced=positions(roles.priced(scenario)),
            promisers=positions(name for name, firm in firms.items() if firm.promised_time),
            losers=positions(losers),
            feeders=positions(roles.feeders(scenario)),
            defenders=positions(scenario.agents("defenders")),
            watchers=positions(n for n, levels in chain.stated_levels.items() if levels.watches),
            learners=positions(roles.learners(scenario)),
            input_holders=positions(roles.input_holders(scenario)),
            rivals=positions(roles.rivals(scenario)),
            markets=records(state.Slice, spans(map(len, roles.markets(scenario)))),
            sharers=positions(name for sharers in chain.sharing.values() for name in sharers),
            affected=integers(affected),
        ),
        scheduler=build_scheduler(chain.exposures, list(rows.position)),
        pool=rows.pool.array(),
        cost_curves=floats(rows.curves),
        first_period=1 - scenario.warmup,
        calm=False,
        allocation=state.ALLOCATIONS.index(scenario.allocation),
        expected_customers=scenario.customers == "expected",
    )
    return Layout(net, rows.position, rows.link_to)
