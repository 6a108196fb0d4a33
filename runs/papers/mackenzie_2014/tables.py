"""Tables 5 to 8, and the worked purchase of §4.2."""

from collections.abc import Iterator

import pandas as pd

from ....worlds.base.interface import Chart
from ... import Replications, replicate, sample_path
from ..estimates import Estimate
from ..rows import ResultRow, number
from ..study import StudyOutput, StudyScale
from .cases import BY_VOLUME, BY_VOLUME_READING, FIRMS, PROFIT_ONLY, RELOCATION, SERVICE, SUPPLIERS

_SAMPLES = 10_000
_METRICS = {
    "demand_satisfied": "satisfied",
    "demand_lost": "taken by another firm",
    "demand_unmet": "not satisfied",
    "demand_gained": "taken from another firm",
}

# Percentages of demand: by supplier, or by firm and then by metric.
_TABLE_5 = {
    "no alternate facility": "55.8 67.8 26.9 52.8",
    "alternate facility": "67.9 71.6 65.7 64.7",
}
_TABLE_6 = ["89.2 0.0 10.8 2.5", "68.6 6.0 25.4 0.1", "81.1 3.0 15.9 1.4"]
_TABLE_7 = ["96.2 0.0 3.8 2.5", "86.6 5.9 7.5 0.1", "91.4 3.0 5.6 1.3"]
_TABLE_8 = ["98.1 0.0 2.0 0.9", "93.4 2.0 4.1 0.0", "95.6 1.2 3.0 0.5"]

_TABLE_8_CAUSE = (
    "Table 8 lies between the two readings of θ. It also disagrees with itself: demand satisfied, "
    "taken and unmet must make 100%, but makes 99.5% for firm 2 and 99.8% for firm 3."
)


def three_cases(scale: StudyScale) -> StudyOutput:
    """Firms that seek profit alone, firms that also serve demand, and suppliers that can move."""
    count = scale.pick(reduced=20_000, default=100_000, full=400_000)
    profit_only, service, relocation, by_volume = (
        replicate(case, count, seed=scale.seed, workers=scale.workers)
        for case in (PROFIT_ONLY, SERVICE, RELOCATION, BY_VOLUME)
    )
    yield f"Means over {count:,} disasters. The paper's are over {_SAMPLES:,}."

    yield from _supplier_rows("no alternate facility", profit_only)
    for row, other in zip(
        _supplier_rows("alternate facility", relocation),
        _supplier_rows("alternate facility", by_volume),
        strict=True,
    ):
        yield row.or_reading(BY_VOLUME_READING, other)
    yield from _firm_rows("Table 6", _TABLE_6, profit_only)
    yield from _firm_rows("Table 7", _TABLE_7, service)
    for row, other in zip(
        _firm_rows("Table 8", _TABLE_8, relocation),
        _firm_rows("Table 8", _TABLE_8, by_volume),
        strict=True,
    ):
        yield row.or_reading(BY_VOLUME_READING, other).because(_TABLE_8_CAUSE)
    yield from _worked_purchase()

    cases = {"profit only": profit_only, "with service": service, "with relocation": relocation}
    satisfied = {
        case: [100 * Estimate.of(result, firm, "demand_satisfied").mean for firm in FIRMS]
        for case, result in cases.items()
    }
    table = pd.DataFrame({"firm": list(FIRMS), **satisfied})
    yield Chart("Tables 6 to 8: demand that each firm satisfies", table, "% of demand", "bars")


def _supplier_rows(column: str, result: Replications) -> Iterator[ResultRow]:
    for (name, n), published in zip(SUPPLIERS.items(), _TABLE_5[column].split(), strict=True):
        ours = Estimate.of(result, name, "demand_satisfied")
        yield number(f"Table 5, supplier {n}, {column}", f"{published}%", ours, samples=_SAMPLES)


def _firm_rows(table: str, lines: list[str], result: Replications) -> Iterator[ResultRow]:
    for (name, m), line in zip(FIRMS.items(), lines, strict=True):
        for (metric, label), published in zip(_METRICS.items(), line.split(), strict=True):
            ours = Estimate.of(result, name, metric)
            yield number(f"{table}, firm {m}, {label}", f"{published}%", ours, samples=_SAMPLES)


def _worked_purchase() -> Iterator[ResultRow]:
    """Without stock or switching, firm 1 faces a demand of 55 and then, having made none, 110."""
    bare = SERVICE.with_values(
        {
            "suppliers.*.disruption.lasts": 2,
            "firms.*.raw_stock": 0,
            "firms.*.finished_stock": 0,
            "firms.*.switch_prob": 0,
        }
    )
    first, second = sample_path(bare).firms.query("agent == 'Detroit'")["purchases"]
    yield number("§4.2, firm 1's purchase at a demand of 55", "0", first)
    yield number("§4.2, firm 1's purchase at a demand of 110", "10", second)
