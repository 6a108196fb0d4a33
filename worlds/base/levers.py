"""What a person can do to one asset of a chain by turning a few dials: break it, or mend it.

A lever only gives ordinary scenario values, so the changed scenario needs nothing else to run.
"""

from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple, Protocol

from ..inputs.paths import Document, Location, format_path


class Asset(NamedTuple):
    """An agent or a site, by its name; or a lane, by the stages or sites at its two ends."""

    kind: Literal["agent", "site", "lane"]
    names: tuple[str, ...]

    def __str__(self) -> str:
        return " → ".join(self.names)


class Dial(NamedTuple):
    """One number that a lever takes."""

    key: str
    label: str
    value: float  # to begin with
    low: float
    high: float
    step: float = 1
    unit: Literal["", "periods", "share", "times"] = ""


class Change(NamedTuple):
    """Values by dotted path, and what they do in a few words."""

    words: str
    values: dict[str, Any]

    @classmethod
    def at(cls, words: str, values: dict[Location, Any]) -> "Change":
        """The same, from values by location."""
        return cls(words, {format_path(place): value for place, value in values.items()})


class Lever(NamedTuple):
    """Something to do to an asset. `pull` takes each dial's number under its key."""

    label: str
    dials: Sequence[Dial]
    pull: Callable[..., Change]
    note: str = ""  # what it assumes


class PricedOption(Protocol):
    """A change that a scenario itself offers, at a cost per period."""

    cost: float
    set: dict[str, Any]

    def values_in(self, document: Document) -> dict[str, Any]:
        """Its values by dotted path, for a scenario's document."""
        ...


def usual_duration(period_name: str) -> int:
    """How many periods an outage or a cover usually is, by the unit of time."""
    return {"day": 30, "month": 2}.get(period_name, 8)
