"""Distributions as a scenario gives them. None can be negative."""

import math
from abc import abstractmethod
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate
from statistics import NormalDist, fmean
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, ValidationInfo, WrapValidator, model_serializer, model_validator

from ...core import limits, sampling
from ...core.errors import shown
from .series import SERIES_KEYS, with_series
from .specs import Amount, Finding, Positive, Probability, Spec, by_kind

# How far probabilities may miss their total, since users round them.
PROBABILITY_SLACK = 1e-6

_MOST_WHOLE_VALUES = 100_000
_STANDARD = NormalDist()


class Variate(Spec):
    """What every distribution offers."""

    @abstractmethod
    def expectation(self) -> float:
        """The mean of the draws, after any cutting and rounding."""

    @abstractmethod
    def packed(self) -> list[float]:
        """Its numbers in a pool, as `sampling.draw` reads them."""

    def bounds(self) -> tuple[float, float]:
        """The least and the greatest that a draw can be."""
        return 0.0, math.inf


class Constant(Variate):
    """A number, which a scenario writes bare."""

    value: float

    @classmethod
    @lru_cache(maxsize=1024)  # A million links have few lead times among them.
    def of(cls, value: float) -> Self:
        if not 0 <= value <= limits.MAGNITUDE:
            raise ValueError(f"is {value}. Give a number from 0 to {limits.MAGNITUDE:g}.")
        return cls(value=abs(value))  # The cache cannot tell -0.0 from 0.

    @model_serializer
    def _bare(self) -> float:
        return self.value

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: Any) -> dict[str, Any]:
        return {"type": "number", "minimum": 0}

    def expectation(self) -> float:
        return self.value

    def packed(self) -> list[float]:
        return [sampling.CONSTANT, self.value]

    def bounds(self) -> tuple[float, float]:
        return self.value, self.value


class _WithMean(Variate):
    mean: Amount
    """The mean of the draws."""

    def expectation(self) -> float:
        return self.mean


class _WithSpread(_WithMean):
    """A mean and a standard deviation. With either at 0, every draw is the mean."""

    sd: Amount
    """The standard deviation of the draws."""

    @abstractmethod
    def _packed_with_spread(self) -> list[float]: ...

    def _varies(self) -> bool:
        return min(self.mean, self.sd) > 1 / limits.MAGNITUDE

    def packed(self) -> list[float]:
        return self._packed_with_spread() if self._varies() else [sampling.CONSTANT, self.mean]

    def bounds(self) -> tuple[float, float]:
        return super().bounds() if self._varies() else (self.mean, self.mean)


class Normal(Variate):
    """A normal distribution, cut at 0. It gets a warning if that raises its mean by over 1%."""

    kind: Literal["normal"]
    mean: Amount
    """The mean, before the cut."""
    sd: Amount
    """The standard deviation, before the cut."""
    round: bool = False
    """Whether each draw is rounded to the nearest whole number."""

    def expectation(self) -> float:
        if self.sd == 0:
            return self.bounds()[0]
        if self.round and self.sd < 100:  # With a wider spread, rounding evens out.
            least = max(0, math.floor(self.mean - 9 * self.sd))
            steps = range(least + 1, math.ceil(self.mean + 9 * self.sd) + 2)
            return least + sum(_STANDARD.cdf((self.mean - k + 0.5) / self.sd) for k in steps)
        z = self.mean / self.sd
        return self.mean * _STANDARD.cdf(z) + self.sd * _STANDARD.pdf(z)

    def packed(self) -> list[float]:
        return [sampling.NORMAL, self.mean, self.sd, self.round]

    def bounds(self) -> tuple[float, float]:
        only = math.floor(self.mean + 0.5) if self.round else self.mean
        return super().bounds() if self.sd else (only, only)

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        if self.sd > self.mean / 3 and self.expectation() > 1.01 * self.mean:
            moved = f"from {self.mean:g} to {self.expectation():.4g}"
            yield (), f'cutting at 0 raises the mean {moved}. With kind = "gamma" it is kept.'


class Gamma(_WithSpread):
    """A gamma distribution, which keeps its mean however large the spread."""

    kind: Literal["gamma"]

    def _packed_with_spread(self) -> list[float]:
        return [sampling.GAMMA, (self.mean / self.sd) ** 2, self.sd**2 / self.mean]


class Lognormal(_WithSpread):
    """A lognormal distribution, by the mean and spread of the draws themselves."""

    kind: Literal["lognormal"]

    def _packed_with_spread(self) -> list[float]:
        variance = math.log1p((self.sd / self.mean) ** 2)
        return [sampling.LOGNORMAL, math.log(self.mean) - variance / 2, math.sqrt(variance)]


class NegativeBinomial(_WithSpread):
    """Whole numbers with more spread than a Poisson distribution has: `sd`² exceeds `mean`."""

    kind: Literal["negative_binomial"]

    def problems(self) -> Iterable[Finding]:
        if self.sd**2 <= self.mean:
            least = f"{math.sqrt(self.mean):.4g}, the root of the mean"
            yield ("sd",), f'is {self.sd:g}. Give more than {least}, or use kind = "poisson".'

    def _packed_with_spread(self) -> list[float]:
        excess = self.sd**2 - self.mean
        return [sampling.NEGATIVE_BINOMIAL, self.mean**2 / excess, excess / self.mean]


class Poisson(_WithMean):
    """A Poisson distribution."""

    kind: Literal["poisson"]

    def packed(self) -> list[float]:
        return [sampling.POISSON, self.mean]


class Exponential(_WithMean):
    """An exponential distribution."""

    kind: Literal["exponential"]

    def packed(self) -> list[float]:
        return [sampling.EXPONENTIAL, self.mean]


class Geometric(_WithMean):
    """Trials up to and including the first success: 1, 2, 3 and so on."""

    kind: Literal["geometric"]
    mean: Annotated[Positive, Field(ge=1)]
    """The mean of the draws, which is at least 1."""

    def packed(self) -> list[float]:
        return [sampling.GEOMETRIC, 1 / self.mean]

    def bounds(self) -> tuple[float, float]:
        return 1.0, math.inf if self.mean > 1 else 1.0


class _Ranged(Variate):
    low: Amount
    """The lower bound."""
    high: Amount
    """The upper bound."""

    def problems(self) -> Iterable[Finding]:
        if self.high < self.low:
            yield ("high",), f"is {self.high:g}. Give at least the low of {self.low:g}."

    def bounds(self) -> tuple[float, float]:
        return self.low, self.high


class Uniform(_Ranged):
    """Any real number between two bounds."""

    kind: Literal["uniform"]

    def expectation(self) -> float:
        return (self.low + self.high) / 2

    def packed(self) -> list[float]:
        return [sampling.UNIFORM, self.low, self.high]


class Discrete(Variate):
    """Listed values, each with its probability."""

    kind: Literal["discrete"]
    values: Annotated[list[Amount], Field(min_length=1)]
    """The values that can be drawn."""
    probs: list[Probability]
    """The chance of each value. They add up to 1."""

    def problems(self) -> Iterable[Finding]:
        if len(self.probs) != len(self.values):
            yield ("probs",), f"has {len(self.probs)} items. Give one for each of the values."
        elif abs(sum(self.probs) - 1) > PROBABILITY_SLACK:
            yield ("probs",), f"add up to {sum(self.probs):.7g}. Make them add up to 1."

    def atoms(self) -> list[tuple[float, float]]:
        """The values that can occur, in ascending order, each with its probability."""
        total = math.fsum(self.probs)
        pairs = zip(self.values, self.probs, strict=True)
        return sorted((value, prob / total) for value, prob in pairs if prob > 0)

    def expectation(self) -> float:
        return math.fsum(value * prob for value, prob in self.atoms())

    def packed(self) -> list[float]:
        values, probs = zip(*self.atoms(), strict=True)
        return [sampling.DISCRETE, len(values), *accumulate(probs), *values]

    def bounds(self) -> tuple[float, float]:
        atoms = self.atoms()
        return atoms[0][0], atoms[-1][0]


class Triangular(_Ranged):
    """A triangular distribution."""

    kind: Literal["triangular"]
    mode: Amount
    """The likeliest value."""
    whole: bool = False
    """Whether it draws only whole numbers, weighted by the density. A bound then has no weight,
    unless it is the mode."""

    def problems(self) -> Iterable[Finding]:
        if not self.low <= self.mode <= self.high:
            yield (), "needs low ≤ mode ≤ high. Put the three in that order."
        elif self.whole and self.high - self.low > _MOST_WHOLE_VALUES:
            yield ("whole",), f"covers over {_MOST_WHOLE_VALUES:,} numbers. Set it to false."
        elif self.whole and not any(self._weights().values()):
            yield ("whole",), "leaves no whole number between low and high. Widen the range."

    def _weights(self) -> dict[int, float]:
        def height(value: int) -> float:
            foot = self.low if value < self.mode else self.high
            return 1.0 if value == self.mode else (value - foot) / (self.mode - foot)

        return {k: height(k) for k in range(math.ceil(self.low), math.floor(self.high) + 1)}

    def as_discrete(self) -> Discrete:
        """The whole numbers in its range, weighted by the density."""
        weights = self._weights()
        total = sum(weights.values())
        probs = [abs(weight) / total for weight in weights.values()]
        return Discrete(kind="discrete", values=list(weights), probs=probs)

    def expectation(self) -> float:
        if self.whole:
            return self.as_discrete().expectation()
        return (self.low + self.mode + self.high) / 3

    def packed(self) -> list[float]:
        if self.whole:
            return self.as_discrete().packed()
        return [sampling.TRIANGULAR, self.low, self.mode, self.high]

    def bounds(self) -> tuple[float, float]:
        return self.as_discrete().bounds() if self.whole else super().bounds()


class Series(Variate):
    """Given values, played in order from period 1 and repeated in both directions."""

    file_keys = SERIES_KEYS

    kind: Literal["series"]
    values: Annotated[list[Amount], Field(min_length=1)]
    """The values, one for each period. Period 0 of a warm-up gets the last. A series that is
    shorter than `periods` gets a warning."""

    @model_validator(mode="before")
    @classmethod
    def _read(cls, keys: Any, info: ValidationInfo) -> Any:
        return with_series(keys, info)

    def expectation(self) -> float:
        return fmean(self.values)

    def packed(self) -> list[float]:
        return [sampling.SERIES, len(self.values), *self.values]

    def bounds(self) -> tuple[float, float]:
        return min(self.values), max(self.values)

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        if periods and len(self.values) < periods:
            yield (), f"has {len(self.values):,} values for {periods:,} periods, so it repeats."


_Table = (
    Normal
    | Gamma
    | Lognormal
    | NegativeBinomial
    | Poisson
    | Exponential
    | Geometric
    | Uniform
    | Triangular
    | Discrete
    | Series
)
Distribution = Annotated[Constant | _Table, by_kind(*_Table.__args__, number=Constant)]


def _reply_or_distribution(value: Any, handler: Any) -> Any:
    if isinstance(value, str) and value != "best_response":
        raise ValueError(f'is {shown(value)}. Give "best_response", a number or a distribution.')
    return value if isinstance(value, str) else handler(value)


# An attacker's effort.
Effort = Annotated[
    Distribution | Literal["best_response"],
    *get_args(Distribution)[1:],  # Its own validator, so that its errors keep their wording.
    WrapValidator(_reply_or_distribution),
]
