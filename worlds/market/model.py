"""The Mesa model of a market."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...agents import Firm, Supplier
from ...core.records import as_objects
from ..base.compiled_classes import with_classes
from ..base.model import Flow, Recorded, WorldModel, rival_flows
from .agents import MarketFirm, MarketSupplier
from .metrics import measure, metrics
from .phases import is_over, run_period, strike_disaster
from .scenario import MarketScenario
from .state import Market, build_market


def opening_state(scenario: MarketScenario) -> tuple[Market, dict[str, Any]]:
    """The state before the disaster, and the world's classes of its agents, table by table."""
    kinds = {
        "suppliers": dict.fromkeys(scenario.agents("suppliers"), MarketSupplier),
        "firms": dict.fromkeys(scenario.agents("firms"), MarketFirm),
    }
    return with_classes(build_market(scenario), scenario, **kinds), kinds


class MarketModel(WorldModel[MarketScenario]):
    """One disaster."""

    def recorded(self) -> Recorded:
        return {
            Supplier: ("closed", "moved", "theta", "planned_move", "backlog", "demand_satisfied"),
            Firm: (
                *("short", "demand_satisfied", "market_share", "raw_stock", "finished_stock"),
                *("backlog", "purchases", "served", "handed", "gained"),
            ),
        }

    def set_up(self) -> None:
        self.period = 0  # Nothing happens before the disaster, so there is nothing to warm up.
        opening, kinds = opening_state(self.spec)
        self.suppliers = self.populate(kinds["suppliers"], opening.suppliers)
        self.firms = self.populate(kinds["firms"], opening.firms)
        self.market = as_objects(opening, suppliers=self.suppliers, firms=self.firms)
        self.scheduler = self.market.scheduler
        strike_disaster(self.market, self.run)

    def run_period(self) -> None:
        run_period(self.market, self.run, self.period)

    def finished(self) -> bool:
        return is_over(self.market, self.period)

    def flows(self) -> Iterable[Flow]:
        for firm in self.firms:
            for name in self.graph.predecessors(firm.name):
                if not self.books[name].closed:
                    yield Flow(name, firm.name, "link", firm.made - firm.raw_used)
            yield Flow(None, firm.name, "spot", firm.purchases)
        yield from rival_flows(self.firms)

    def measure(self) -> Sequence[float]:
        row = np.empty(len(metrics(self.spec)))
        measure(self.market, self.period, row)
        return row.tolist()
