"""Numbers and lists as people read them."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

_NUMERIC = re.compile(r"([-+−±–]? ?[\d,.]*%?)?( (to |± |\().*)?")


class Quantity(NamedTuple):
    """How to speak of a metric or a recorded variable."""

    label: str
    share: bool = False  # a fraction, shown as a percentage
    better: Literal["higher", "lower"] | None = None
    unbounded: bool = False  # a percentage that can pass 100% or fall below 0
    money: bool = False
    currency: str = ""  # what follows an amount of it, once a scenario has named one

    @property
    def tabled(self) -> "Quantity":
        """For a table or an axis, where the currency stands in the label and not by each number."""
        return self._replace(label=self.with_currency(self.label), currency="")

    def with_currency(self, heading: str) -> str:
        """A heading for amounts of it: "Cost (EUR)"."""
        return f"{heading} ({self.currency})" if self.currency else heading

    def verdict(self, change: float) -> str:
        """A change in one word: "better" or "worse", or else "higher" or "lower"."""
        way = "higher" if change > 0 else "lower"
        return way if self.better is None else "better" if way == self.better else "worse"

    @property
    def is_bounded(self) -> bool:
        """Whether it is a part of a whole, and so lies between 0 and 1."""
        return self.share and not self.unbounded


def amount(value: float, quantity: Quantity | None = None, se: float = math.nan) -> str:
    """A number with four significant digits, or with as many as its standard error warrants."""
    if not math.isfinite(value):
        return "–"
    share = bool(quantity and quantity.share)
    value, se = (100 * value, 100 * se) if share else (value, se)
    decimals = 1 if share else 3 - _magnitude(value)
    if se > 1e-9:
        decimals = min(-_magnitude(se), decimals + 1 + share)
    unit = "%" if share else f" {quantity.currency}" if quantity and quantity.currency else ""
    return f"{value:z,.{min(max(decimals, 0), 8)}f}{unit}"


def change(size: float, quantity: Quantity, se: float = math.nan) -> str:
    """The size of a difference in a sentence. That of two percentages is in points."""
    text = amount(size, quantity, se)
    return text.replace("%", " points") if quantity.share else text


def interval(
    low: float, high: float, quantity: Quantity | None = None, se: float = math.nan
) -> str:
    """An interval, with its ends written like its mean."""
    if math.isnan(low):
        return "–"
    return f"{amount(low, quantity and quantity.tabled, se)} to {amount(high, quantity, se)}"


def with_reach(
    mean: float, low: float, high: float, quantity: Quantity, se: float = math.nan
) -> str:
    """A mean with its interval: "62% ± 3%", or "98% (93% to 100%)" where a share's is cut short."""
    if not high > low:
        return amount(mean, quantity, se)
    if quantity.is_bounded and (low <= 0 or high >= 1):
        mean, low, high = (min(max(each, 0), 1) for each in (mean, low, high))
        return f"{amount(mean, quantity, se)} ({interval(low, high, quantity, se)})"
    return f"{amount(mean, quantity, se)} ± {amount(high - mean, quantity, se)}"


def cell(value: object) -> str:
    """Any value of a table, as text."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return amount(value) if isinstance(value, float) else "–" if value is None else str(value)


def are_numbers(cells: Iterable[object]) -> bool:
    """Whether a column of finished text holds only numbers, and so is aligned to the right."""
    return all(_NUMERIC.fullmatch(str(each)) for each in cells)


def figure(value: float) -> str:
    """A number to four significant digits or more, with no exponent where it is large."""
    return f"{value:z,.0f}" if abs(value) >= 1000 else f"{value:z.4g}"


def capitalized(text: str) -> str:
    """Text as the start of a sentence, with the rest as it was. A Greek symbol keeps its case."""
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def counted(count: int, things: str) -> str:
    """A count with a plural that ends in s: "1,200 runs", or "1 run"."""
    return f"{count:,} {things.removesuffix('s') if count == 1 else things}"


def measured(value: float, things: str) -> str:
    """As `counted`, for an amount that need not be whole: "2.5 weeks", or "1 week"."""
    text = figure(value)
    return f"{text} {things.removesuffix('s') if text == '1' else things}"


def listed(items: Sequence[str], most: int = 4) -> str:
    """A list in a sentence: "a, b and c", or "a, b, c and 7 more"."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def notebook_html(html: str) -> str:
    """HTML in which a notebook will not read "$5 & $6" as mathematics."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if abs(value) > 1e-9 else 3
