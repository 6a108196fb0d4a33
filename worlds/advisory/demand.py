"""A distribution of demand as whole numbers with their chances, for the dynamic program."""

from typing import Any, NamedTuple

import numpy as np

from ...core.records import Floats
from ..inputs import distributions as kinds
from ..inputs.laws import scipy_law

# The chance that is cut from each end of a distribution that has no bounds.
_TAIL = 1e-12
_MOST_VALUES = 100_000


class Masses(NamedTuple):
    """Whole numbers in ascending order, each with its chance."""

    values: list[int]
    chances: Floats


def whole_masses(demand: kinds.Variate) -> Masses:
    """Raises `ValueError`, with the reason and the mend, for a demand that has no such form."""
    least, most = demand.bounds()
    if isinstance(demand, kinds.Triangular) and demand.whole:
        demand = demand.as_discrete()
    if least == most or isinstance(demand, kinds.Discrete):
        atoms = demand.atoms() if isinstance(demand, kinds.Discrete) else [(least, 1.0)]
        if any(value % 1 for value, _ in atoms):
            raise ValueError("has a fraction of a unit. Round it, or count in smaller units.")
        return Masses([int(value) for value, _ in atoms], np.array([chance for _, chance in atoms]))
    law = _law(demand)
    least, most = max(0.0, np.floor(law.ppf(_TAIL))), np.ceil(law.isf(_TAIL))
    if not most - least <= _MOST_VALUES:
        raise ValueError(f"takes over {_MOST_VALUES:,} values. Count in larger units.")
    values = np.arange(int(least), int(most) + 1)
    return Masses(values.tolist(), np.diff([0.0, *law.cdf(values[:-1] + 0.5), 1.0]))


def _law(demand: kinds.Variate) -> Any:
    is_rounded = isinstance(demand, kinds.Normal) and demand.round
    if is_rounded or isinstance(demand, kinds.Poisson | kinds.Geometric | kinds.NegativeBinomial):
        return scipy_law(demand)
    raise ValueError(
        "is not drawn afresh in whole units, as the dynamic program needs. Use discrete, poisson, "
        "negative_binomial, geometric, normal with round = true or triangular with whole = true."
    )
