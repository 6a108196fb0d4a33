"""Words that the two kinds of solution share."""

from collections.abc import Sequence

import pandas as pd

from ...agents.rules.coverage import missing_mass
from ...core.formatting import figure
from .terms import Terms

STRATEGIES = {
    "A": "accept the risk",
    "IM": "hold stock",
    "CR": "reroute in outages",
    "IMCR": "hold stock, then reroute",
    "SM": "buy only from the reliable supplier",
}


def by_level(targets: Sequence[float | None]) -> str:
    """Targets in a sentence: "0 units at threat level 1 and 40 at level 2"."""
    first, *rest = ("nothing" if each is None else figure(each) for each in targets)
    unit = {"nothing": "", "1": " unit"}.get(first, " units")
    if len(set(targets)) == 1:
        return f"{first}{unit}{' at every threat level' if rest else ''}"
    middle = "".join(f", {each} at level {level}" for level, each in enumerate(rest[:-1], 2))
    middle = middle if len(targets) <= 5 else ""
    return f"{first}{unit} at threat level 1{middle} and {rest[-1]} at level {len(targets)}"


def returns_advice(terms: Terms) -> str:
    """Which returns the solution assumes."""
    if terms.refund is None:
        return "No stock can be returned."
    if terms.refund == terms.price:
        return "Stock that is no longer wanted is returned for a full refund."
    return (
        f"Stock can be returned for {figure(terms.refund)} a unit, of {figure(terms.price)} paid."
    )


def level_table(terms: Terms, columns: dict[str, Sequence[object]]) -> pd.DataFrame:
    """A row for each threat level: its chance of failing, and then the given columns."""
    fails = [f"{100 * chance:.3g}%" for chance in missing_mass(terms.threat.transitions)]
    levels = range(1, terms.level_count + 1)
    return pd.DataFrame({"Threat level": levels, "Chance of failing": fails, **columns})
