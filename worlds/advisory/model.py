"""The Mesa model of an advisory run."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...agents import Firm, Supplier
from ...core.records import as_objects
from ..base.compiled_classes import with_classes
from ..base.model import Flow, Recorded, WorldModel
from .agents import AdvisorySupplier, Buyer
from .metrics import measure, metrics
from .phases import open_run, run_period
from .scenario import AdvisoryScenario
from .state import Advisory, build_advisory


def opening_state(scenario: AdvisoryScenario) -> tuple[Advisory, dict[str, Any]]:
    """The state before the first period, and the world's classes of its agents, table by table."""
    kinds = {
        "suppliers": dict.fromkeys(scenario.agents("suppliers"), AdvisorySupplier),
        "firms": dict.fromkeys(scenario.firms, Buyer),
    }
    return with_classes(build_advisory(scenario), scenario, **kinds), kinds


class AdvisoryModel(WorldModel[AdvisoryScenario]):
    """One horizon, or one stretch of the long run."""

    recorded_totals = ("cost", "paid", "total_cost")

    def recorded(self) -> Recorded:
        return {
            Supplier: ("closed", "delivered"),
            Firm: (
                *("short", "threat_level", "target", "stock", "position"),
                *("demand", "ordered", "returned", "rerouted"),
            ),
        }

    def set_up(self) -> None:
        opening, kinds = opening_state(self.spec)
        self.period = opening.first_period - 1
        self.suppliers = self.populate(kinds["suppliers"], opening.suppliers)
        self.firms = self.populate(kinds["firms"], opening.firms)
        self.world = as_objects(opening, suppliers=self.suppliers, firms=self.firms)
        self.scheduler, self.system = self.world.scheduler, self.world.books[0]
        open_run(self.world, self.run)

    def run_period(self) -> None:
        run_period(self.world, self.run, self.period)

    def finished(self) -> bool:
        return self.period >= self.world.last_period

    def flows(self) -> Iterable[Flow]:
        for supplier in self.suppliers:
            yield Flow(supplier.name, self.firms[0].name, "link", supplier.delivered)

    def measure(self) -> Sequence[float]:
        row = np.empty(len(metrics(self.spec)))
        measure(self.world, max(1, self.period), row)
        return row.tolist()
