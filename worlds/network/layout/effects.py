"""The rows of the disruptions that do more, or less, than close stages."""

from collections.abc import Iterable

from .rows import Row, Rows


def effect_rows(rows: Rows) -> tuple[list[Row], list[int]]:
    """The effects, and the positions of the stages and links that they act on."""
    effects: list[Row] = []
    affected: list[int] = []

    def span(positions: Iterable[int]) -> Row:
        first = len(affected)
        affected.extend(positions)
        return {"first": first, "last": len(affected)}

    for process, exposure in enumerate(rows.chain.exposures):
        outage = exposure.disruption
        if outage.partial_keys() or exposure.lanes or exposure.firms:
            effects.append(
                {
                    "process": process,
                    "stages": span(rows.position[name] for name in exposure.hits),
                    "lanes": span(rows.link_to[lane] for lane in exposure.lanes),
                    "firms": span(rows.position[name] for name in exposure.firms),
                    "closes": outage.closes(),
                    "severity": outage.lost_share(),
                    "ramp": outage.ramp or 0,
                    "stock_lost": outage.stock_lost or 0,
                    "delays": exposure.delay is not None,
                    "delay": exposure.delay or 0,
                    "demand_factor": exposure.demand_factor,
                }
            )
    return effects, affected
