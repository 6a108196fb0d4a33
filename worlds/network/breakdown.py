"""The means of a run, added up by site and by part."""

from typing import TYPE_CHECKING

from ..inputs.planning import part_of
from .scenario import NetworkScenario

if TYPE_CHECKING:
    import pandas as pd

_ADDED = ["revenue", "lost_revenue", "cost", "stock_value", "on_hand", "backlog"]


def breakdown(scenario: NetworkScenario, summary: "pd.DataFrame") -> dict[str, "pd.DataFrame"]:
    """A table with a row for each site, and one for each part, if its stages have those."""
    import pandas as pd

    stages = scenario.stages()
    if not any(stage.site for stage in stages.values()):
        return {}
    names = pd.Index(stages)
    means = summary.pivot(index="agent", columns="metric", values="mean").reindex(names)
    if any(costs := [stage.unit_cost for stage in stages.values()]):
        means["stock_value"] = means["on_hand"] * costs
    outside = {name: firm.demand.expectation() for name, firm in scenario.firms.items()}
    demand = pd.Series(outside, dtype=float).reindex(names).where(means["demand_satisfied"].notna())
    totals = means[[metric for metric in _ADDED if metric in means]].assign(
        demand=demand, on_time=demand * means["demand_satisfied"]
    )
    labels = {
        "site": [stage.site or name for name, stage in stages.items()],
        "part": [part_of(name, stage.site) for name, stage in stages.items()],
    }
    tables = {}
    for kind, own in labels.items():
        if any(own):
            groups = totals.groupby(pd.Index([x or n for x, n in zip(own, names, strict=True)]))
            table = pd.DataFrame(groups.sum(min_count=1)).rename_axis(index=kind, columns=None)
            table.insert(0, "stages", groups.size())
            table.insert(1, "demand_satisfied", table.pop("on_time") / table.pop("demand"))
            tables[kind] = table.reset_index()
    return tables
