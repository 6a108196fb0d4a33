"""The values that an experiment may give one path, and how `--vary` writes them."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from typing import Any, NamedTuple

from ...core import limits
from ...worlds import InputError, Scenario
from ...worlds.inputs.documents import inline_toml, parse_value
from ...worlds.inputs.paths import plain
from ...worlds.inputs.times import is_time

# A value for each of some dotted paths.
Point = dict[str, Any]

_NUMBER = r"\s*([-+]?(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:[eE][-+]?\d{1,2})?)\s*"
_RANGE = re.compile(f"{_NUMBER}:{_NUMBER}(?::{_NUMBER})?")
_TOKEN = re.compile(r""""(?:[^"\\]|\\.)*"|'[^']*'|.""", re.DOTALL)
# Values in a span are rounded to this many digits, so that people can read and retype them.
_DIGITS = 5


@dataclass(frozen=True)
class Steps:
    """Evenly spaced values that include both ends. In decimal, so that 0.1 + 0.2 is 0.3."""

    low: Decimal
    high: Decimal
    step: Decimal

    @property
    def size(self) -> int:
        """How many values there are. The last step is shorter if it has to be."""
        return math.ceil((self.high - self.low) / self.step) + 1

    def __getitem__(self, index: int) -> int | float:
        value = self.high if index == self.size - 1 else self.low + index * self.step
        whole = all(end == int(end) for end in (self.low, self.high, self.step))
        return int(value) if whole else float(value)

    def __iter__(self) -> Iterator[int | float]:
        return (self[index] for index in range(self.size))

    def __str__(self) -> str:
        return f"{self.low}:{self.high}:{self.step}"


class Span(NamedTuple):
    """Any value from one end to the other."""

    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.low}:{self.high}"

    def rounded(self, value: float, digits: int) -> float:
        """A value within the span, to so many digits past the first digit of its width."""
        value = round(float(value), digits - math.floor(math.log10(self.high - self.low)))
        return _number(min(max(value, self.low), self.high))


class TimeRange(NamedTuple):
    """A range with units, such as `1w:6w:1w`. It takes a scenario to say how many periods it is."""

    low: Any
    high: Any
    step: str = ""

    def __str__(self) -> str:
        return ":".join(map(str, self if self.step else self[:2]))


# The values of a path, one by one.
FactorLevels = Steps | list[Any]


def parse_factor(path: str, text: str) -> FactorLevels | Span | TimeRange:
    """What `--vary PATH=` is followed by: `1,2,5`, `LOW:HIGH:STEP` or `LOW:HIGH`."""
    place = f"--vary {path}={text}"
    if match := _RANGE.fullmatch(text):
        if not match[3]:
            return Span(*(_number(Decimal(end)) for end in match.groups()[:2]))
        return steps_of(place, *map(Decimal, match.groups()))
    parts = [part.strip() for part in text.split(":")]
    if len(parts) in (2, 3) and all(is_time(p) or re.fullmatch(_NUMBER, p) for p in parts):
        return TimeRange(parse_value(parts[0]), parse_value(parts[1]), *parts[2:])
    if not text.strip():
        raise InputError.at(place, "has no values. Write 1,2,5 or LOW:HIGH:STEP.")
    if re.match(f"{_NUMBER}:", text):
        raise InputError.at(place, "is not a range. Write LOW:HIGH:STEP, with three numbers.")
    return [parse_value(item.strip()) for item in _items(text)]


def steps_of(place: str, low: Decimal, high: Decimal, step: Decimal) -> Steps:
    """The steps from one end to the other, if they lead there."""
    if step == 0 or (high - low) * step < 0:
        raise InputError.at(place, "never gets from LOW to HIGH. Write LOW:HIGH:STEP.")
    return Steps(low, high, step)


def _number(value: Decimal | float) -> int | float:
    return int(value) if value == int(value) else float(value)


def _items(text: str) -> list[str]:
    """Text cut at the commas that are outside brackets and quotes."""
    items, depth = [""], 0
    for token in _TOKEN.findall(text):
        depth += (token in ("[", "{")) - (token in ("]", "}"))
        if token == "," and depth == 0:
            items.append("")
        else:
            items[-1] += token
    return items


def levels_of(path: str, given: Any) -> FactorLevels:
    """The distinct values that a caller gave for a path."""
    if isinstance(given, Span):
        raise InputError.at(path, f"has the range {given}. Give it a step too, as in {given}:1.")
    if isinstance(given, range) and given:
        return Steps(Decimal(given[0]), Decimal(given[-1]), Decimal(given.step))
    if isinstance(given, Steps):
        return given
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError.at(path, f"has the one value {given!r}. Give a list of values.")
    values = [plain(value) for value in islice(given, limits.POINTS + 1)]
    if not values:
        raise InputError.at(path, "has no values. Give at least one.")
    return list({typed(value): value for value in values}.values())


def span_of(path: str, given: Any) -> Span:
    """The range that a caller gave for a path, as two numbers."""
    ends = plain(given) if not isinstance(given, Steps) else None
    if (
        isinstance(ends, list)
        and len(ends) == 2
        and all(isinstance(end, int | float) and abs(end) <= limits.MAGNITUDE for end in ends)
        and ends[0] < ends[1]
    ):
        return Span(*ends)
    raise InputError.at(path, "needs a range. Give LOW:HIGH, two numbers with the lower first.")


def size_of(levels: FactorLevels) -> int:
    """How many values there are, which may be too many to list."""
    return levels.size if isinstance(levels, Steps) else len(levels)


def spanning(scenario: Scenario, path: str, span: Span) -> Steps | Span:
    """A span, or its whole numbers if the path takes no others."""
    try:
        scenario.with_values({path: span.low + min(0.5, (span.high - span.low) / 2)})
    except InputError as error:
        whole = all(float(end).is_integer() for end in span)
        if whole and any("whole number" in problem.message for problem in error.problems):
            return Steps(Decimal(int(span.low)), Decimal(int(span.high)), Decimal(1))
    return span


def value_along(factor: FactorLevels | Span, share: float) -> Any:
    """The value that lies a share of the way along a factor. Levels have equal shares."""
    if not isinstance(factor, Span):
        return factor[min(int(share * size_of(factor)), size_of(factor) - 1)]
    return factor.rounded(factor.low + share * (factor.high - factor.low), _DIGITS)


def extremes(factor: FactorLevels | Span) -> list[Any]:
    """The two ends of a range, or all the values of a list, which has no order."""
    return factor if isinstance(factor, list) else [value_along(factor, end) for end in (0, 1)]


def vary_options(factors: Mapping[str, FactorLevels | Span]) -> list[str]:
    """What to give `--vary` for these factors."""
    return [
        f"{path}={','.join(map(typed, factor)) if isinstance(factor, list) else factor}"
        for path, factor in factors.items()
    ]


def typed(value: Any) -> str:
    """A value as one would type it, so that `parse_value` reads it back."""
    if isinstance(value, str) and re.fullmatch(r"\w+", value) and parse_value(value) == value:
        return value
    return "" if value is None else inline_toml(value)


def as_cell(value: Any) -> Any:
    """A value as a table holds it: a list or a table becomes text."""
    return typed(value) if isinstance(value, list | dict) else value


def point_text(point: Mapping[str, Any]) -> str:
    """A point in a message or a sentence."""
    return ", ".join(f"{path}={typed(value)}" for path, value in point.items())
