"""Times and money in a scenario's own units."""

import math
import re

from ...core.errors import InputError, shown
from ...core.formatting import Quantity, amount, counted
from ..inputs.times import in_whole_periods
from .keys import CommonKeys


class Wording(CommonKeys):
    """The part of a `Scenario` that writes and reads amounts in its `time_unit` and `currency`."""

    @property
    def period_name(self) -> str:
        """What a period is called in output: "week", or "period" without a `time_unit`."""
        return self.time_unit or "period"

    def time_in_words(self, periods: int) -> str:
        """A number of periods as output gives it: "8 weeks"."""
        return counted(periods, f"{self.period_name}s")

    def money_in_words(self, money: float, se: float = math.nan) -> str:
        """An amount of money as output gives it: "4,008 EUR"."""
        return " ".join(filter(None, [amount(money, se=se), self.currency]))

    def worded(self, text: str) -> str:
        """A text of ours in its unit of time: "cost per week" for "cost per period"."""
        text = re.sub(r"\bperiod(?=s?\b)", self.period_name, text)
        return re.sub(r"\bPeriod(?=s?\b)", self.period_name.capitalize(), text)

    def quantity(self, name: str) -> Quantity:
        """How to speak of a metric or a variable, in its unit of time and its currency."""
        quantity = self.rules.quantity(name)
        currency = self.currency if quantity.money and self.currency else ""
        return quantity._replace(label=self.worded(quantity.label), currency=currency)

    def periods_of(self, time: float | str, place: str) -> float:
        """A time that a caller gave for the argument `place`, such as 6 or "6w", in periods."""
        try:
            periods = in_whole_periods(time, self.time_unit, place)
        except ValueError as error:
            raise InputError.at(place, str(error)) from None
        try:
            return periods if isinstance(periods, int | float) else float(periods)
        except (TypeError, ValueError):
            mend = 'Give a number of periods, or a time such as "6 weeks".'
            raise InputError.at(place, f"is {shown(time)}. {mend}") from None
