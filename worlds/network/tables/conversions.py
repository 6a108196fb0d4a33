"""Brings the numbers of a column from the unit of its header into the scenario's periods."""

import math
from collections.abc import Callable, Sequence
from functools import cache

from ...inputs.times import WHOLE_TIME, in_whole_periods
from ...inputs.units import Unit, periods_in, shifted, unit_of
from .columns import TableColumn

Conversion = Callable[[float], float]

# Keys that are for one period. The standard deviation of demand is that of a sum of independent
# periods, and a chance is that of at least once.
_RATES = ("capacity", "demand", "demand.mean", "holding_cost", "stockout_cost", "shortage_cost")
_RATES += ("effort", "value")
_SPREADS = ("demand.sd",)
_CHANCES = ("fail_prob", "repair_prob", "switch_prob")
_SHARES = ("_prob", "share", "service_level", "severity", "stock_lost", "theta")
_MONEY = ("cost", "price", "premium", "value")


def conversion(
    column: TableColumn, words: Sequence[str], time_unit: str | None, place: str
) -> Conversion | None:
    """What to do to each number of a column in this unit, if anything.

    Raises `ValueError`, with the whole message, if the unit does not fit or cannot be converted.
    """
    unit = unit_of(words)
    if unit is None:
        known = "days, weeks, months or years" if column.time else "a unit such as % or per week"
        raise ValueError(
            f'has the unit "{" ".join(words)}", which cannot be converted. Use {known}'
        )
    if misfit := _misfit(column, unit):
        raise ValueError(f"is {misfit}, and {column.name} is not. Convert its numbers")
    power, span = unit.power - 2 * unit.is_percent, unit.time or unit.per
    if span in (None, "period", time_unit):
        return cache(lambda number: shifted(number, power)) if power else None
    if time_unit is None:
        stated = f"in {span}s" if unit.time else f"per {span}"
        mend = 'Set time_unit to "day", "week" or "month"'
        raise ValueError(f"is {stated}, but the scenario has no time_unit. {mend}")
    length, path = periods_in(str(span), time_unit), ".".join(column.key)

    @cache
    def convert(number: float) -> float:
        number = shifted(number, power)
        if number < 0 or (path.endswith(_CHANCES) and number >= 1):
            return number
        if column.time is WHOLE_TIME:
            return in_whole_periods(
                f"{number:.12f}".rstrip("0").rstrip(".") + f" {span}s", time_unit, place
            )
        if column.time:
            return round(number * length, 12)
        if path.endswith(_CHANCES):
            return -math.expm1(math.log1p(-number) / length)
        return float(f"{number / (math.sqrt(length) if path in _SPREADS else length):.15g}")

    return convert


def is_money(column: TableColumn) -> bool:
    """Whether a column holds amounts of money."""
    return column.key[-1].endswith(_MONEY)


def _misfit(column: TableColumn, unit: Unit) -> str | None:
    path = ".".join(column.key)
    is_rate = path in (*_RATES, *_SPREADS) or path.endswith((*_CHANCES, ".holding_cost"))
    misfits = {
        f"a number of {unit.time}s": unit.time and not column.time,
        f"an amount per {unit.per}": unit.per and not is_rate,
        "a percentage": unit.is_percent and not path.endswith(_SHARES),
        "money": unit.money and not is_money(column),
        f"in {unit.goods}": unit.goods and (column.time or path.endswith(_CHANCES)),
    }
    return next((text for text, is_so in misfits.items() if is_so), None)
