"""Columns whose units cannot go together."""

from collections.abc import Sequence

from ....core.errors import Problem
from ...inputs.tables import Table
from ...inputs.units import unit_of
from .headers import HeaderMatch


def clashes(
    tables: Sequence[tuple[Table, dict[str, HeaderMatch]]], currency: str | None
) -> list[Problem]:
    """Columns in different currencies, or whose goods are counted in different units."""
    own = unit_of([currency.casefold()]) if currency else None
    money = ("the scenario's currency", own.money) if own and own.money else None
    problems = []
    for table, matches in tables:
        goods = None
        for header, matched in matches.items():
            if not (unit := unit_of(matched.unit)):
                continue
            place, here = table.place(header=header), f"column {header}"
            if unit.money and (money := money or (here, unit.money))[1].isdisjoint(unit.money):
                message = f"is in another currency than {money[0]}. Convert one of the two."
                problems.append(Problem(place, message))
            is_counted = unit.goods and matched.column.name != "quantity"
            if is_counted and (goods := goods or (here, unit.goods))[1] != unit.goods:
                message = f"counts {unit.goods}, and {goods[0]} counts {goods[1]}."
                problems.append(Problem(place, f"{message} Convert one of the two."))
    return problems
