"""The attacker's best response to plans that are fixed by hand."""

from itertools import product

import numpy as np
import pandas as pd

from ....worlds import load
from ....worlds.base.interface import Chart
from ... import solve
from ..rows import claim, unpublished
from ..study import StudyOutput, StudyScale

BASELINE = load("xu-2015")
CONSTANT_TIMES = "The paper gives only the means of the three times. We take them as constants."

_STOCKS = (0, 1, 4, 16)


def _reply(effort: float, stock: float, backup: bool) -> float:
    plan = {"effort": effort, "stock": stock, "backup": backup}
    scenario = BASELINE.with_values({f"defenders.blue.{key}": value for key, value in plan.items()})
    return solve(scenario)["fixed_plan"]["attacker_effort"]


def best_responses(scale: StudyScale) -> StudyOutput:
    """R̂ by the defender's effort, for some stocks, with and without the backup."""
    efforts = np.linspace(0, 7, scale.pick(reduced=8, default=29, full=141))
    # By backup, stock and effort.
    replies = np.array([_reply(r, i, k) for k, i, r in product((False, True), _STOCKS, efforts)])
    replies = replies.reshape(2, len(_STOCKS), len(efforts))
    with_backup, with_stock = np.diff(replies, axis=0), np.diff(replies, axis=1)
    curves = replies.reshape(-1, len(efforts))
    peaks = efforts[curves.argmax(axis=1)]

    yield claim(
        "Figures 4 and 5, shape",
        "The attacker's effort first rises with the defender's, and then falls to 0.",
        all(map(_has_one_hump, curves)),
        f"{len(curves)} curves, with peaks at efforts from {peaks.min():.2g} to {peaks.max():.2g}",
    )
    yield claim(
        "Figure 4, backup",
        "A backup does not deter: against the same effort, the attacker spends more.",
        with_backup.min() > -1e-9 and with_backup.max() > 0,
        f"a backup adds from {with_backup.min():z.2f} to {with_backup.max():.2f}",
    )
    yield claim(
        "Figure 5, stock",
        "Stock does not deter: against the same effort, the attacker spends more.",
        with_stock.min() > -1e-9 and with_stock.max() > 0,
        f"each step up in stock adds from {with_stock.min():z.2f} to {with_stock.max():.2f}",
    ).choosing(CONSTANT_TIMES)
    keen = {"defenders.blue.value": 5, "defenders.blue.shortage_cost": 1}
    plans = solve(BASELINE.with_values(keen))["plans"]
    yield unpublished(
        "Deterrence in equilibrium, at v = 5 and m = 1",
        f"a backup takes the attacker's effort from {plans['none']['attacker_effort']:.2f} to "
        f"{plans['backup']['attacker_effort']:.2f}",
    ).noting("Protection can deter after all, since it makes a greater effort worth its cost.")

    axis = {"defender's effort": efforts}
    table = pd.DataFrame(axis | {"no backup": replies[0, 0], "backup": replies[1, 0]})
    yield Chart("Figure 4: the attacker's best response", table, "attacker's effort")
    for name, by_stock in zip(("without", "with"), replies, strict=True):
        lines = {f"stock {stock}": line for stock, line in zip(_STOCKS, by_stock, strict=True)}
        title = f"Figure 5: the best response {name} a backup"
        yield Chart(title, pd.DataFrame(axis | lines), "attacker's effort")


def _has_one_hump(curve: np.ndarray) -> bool:
    steps, peak = np.diff(curve), curve.argmax()
    return bool(peak and (steps[:peak] > 0).all() and (steps[peak:] <= 0).all() and curve[-1] == 0)
