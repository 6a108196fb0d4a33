"""What limited capacity does to targets and to cost (Figures 4 and 5)."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ....worlds.base.interface import Chart
from ... import solve
from ..rows import ResultRow, claim
from ..study import StudyOutput, StudyScale
from .cases import CAPACITY, MATRICES, THREAT, five_levels

_CAPACITIES = [None, 100, 50, 25, 15, 12, 10, 9, 8, 7, 6]
_SEQUENTIAL = {f"{THREAT}.structure": "sequential"}

_AMPLE = (
    "While capacity is ample, r = 1 lies above r = 3. That depends on the matrices and on the "
    "starting level, and the paper gives neither."
)


def tightening(scale: StudyScale) -> StudyOutput:
    """The dynamic program as utilization ρ, mean demand over capacity, rises from 0."""
    capacities = scale.pick(reduced=[None, 25, 8, 6], default=_CAPACITIES, full=_CAPACITIES)
    yield f"Capacities run from unlimited down to 6. {MATRICES}"
    curves = {f"r = {ratio}": _curve(capacities, ratio, {}) for ratio in (1, 3, 5)}
    structures = {"connected": curves["r = 3"], "sequential": _curve(capacities, 3, _SEQUENTIAL)}
    for each in (
        *_by_structure(pd.concat(structures, axis=1)),
        *_by_ratio(pd.concat(curves, axis=1)),
    ):
        yield each.choosing(MATRICES) if isinstance(each, ResultRow) else each


def _curve(capacities: Sequence[int | None], ratio: float, values: dict[str, Any]) -> pd.DataFrame:
    answers = [solve(five_levels(ratio, values | {CAPACITY: each})) for each in capacities]
    table = pd.DataFrame(
        [(each["expected_cost"], *each["opening_base_stock"][::4]) for each in answers],
        pd.Index([5 / each if each else 0 for each in capacities], name="utilization ρ"),
        ["cost", "lowest", "highest"],
    )
    return table.assign(relative=table["cost"] / table["cost"].iloc[0])


def _by_structure(curves: pd.DataFrame) -> StudyOutput:
    stock, relative = (curves.xs(key, axis=1, level=1) for key in ("lowest", "relative"))
    first, tightest = (stock > 0).idxmax(), relative.iloc[-1]
    yield claim(
        "Figure 4a, level 1's stock",
        "It stays at zero while capacity is ample, and then rises.",
        all(stock[each].is_monotonic_increasing for each in stock)
        and not any(stock.iloc[1])
        and all(stock.iloc[-1]),
        f"it is first above zero at ρ = {first['connected']:.2f} when connected, "
        f"and at {first['sequential']:.2f} when sequential",
    )
    lead = stock["connected"] - stock["sequential"]
    yield claim(
        "Figure 4a, the two structures",
        "Level 1's stock rises faster when any level can follow any other.",
        min(lead) >= 0 and max(lead) > 0,
        "it reaches {connected} units, against {sequential}".format(**stock.iloc[-1]),
    )
    yield claim(
        "Figure 4b, relative cost",
        "It rises with utilization.",
        (relative.diff().min() > -1e-12).all() and (tightest > 1).all(),
        "it reaches {connected:.4f} when connected, and {sequential:.4f}".format(**tightest),
    )
    later = {f"{THREAT}.start_level": 3}
    connected, sequential = (
        _curve([None, 6], 3, later | each)["relative"].iloc[-1] for each in ({}, _SEQUENTIAL)
    )
    yield claim(
        "Figure 4b, the two structures",
        "Limited capacity costs more when any level can follow any other.",
        relative.iloc[1:].eval("connected > sequential").all(),
        "{connected:.4f} against {sequential:.4f} at a capacity of 6".format(**tightest),
    ).noting(f"From a start at level 3 it is {connected:.4f} against {sequential:.4f}.")
    yield Chart("Figure 4a: base stock at threat level 1", stock.reset_index(), "units")
    yield Chart("Figure 4b: cost over that with no limit", relative.reset_index(), "Ψ")


def _by_ratio(curves: pd.DataFrame) -> StudyOutput:
    cost, relative = (curves.xs(key, axis=1, level=1) for key in ("cost", "relative"))
    ordered = (relative.iloc[1:].diff(axis=1).iloc[:, 1:] > 0).all(axis=1)
    yield claim(
        "Figure 5",
        "Relative cost rises faster with a higher risk ratio.",
        all(ordered),
        f"the three curves are in that order at {ordered.sum()} of {len(ordered)} capacities, "
        f"the first at ρ = {ordered.idxmax():.2f}",
    ).because(_AMPLE)
    gap = max(abs(curves["r = 1", "highest"] - curves["r = 1", "lowest"]))
    yield claim(
        "Figure 5, r = 1",
        "With equal risks, all threat levels have the same target.",
        gap == 0,
        f"levels 1 and 5 differ by at most {gap} units",
    )
    worth = cost["r = 1"] - cost["r = 3"]
    yield claim(
        "§4.2.2, the worth of the advisory",
        "It is less when capacity is tight.",
        worth.iloc[-1] < worth.iloc[0],
        f"r = 3 costs {worth.iloc[0]:.1f} less than r = 1 with no limit, "
        f"and {worth.iloc[-1]:.1f} less at a capacity of 6",
    )
    yield Chart("Figure 5: cost over that with no limit", relative.reset_index(), "Ψ")
