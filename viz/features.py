"""What a kind of result adds to its page, beyond findings, tables and figures."""

from collections.abc import Mapping, Sequence
from functools import singledispatch
from typing import Any, NamedTuple

from .cards import Card


class Features(NamedTuple):
    """The optional parts of a page."""

    cards: Sequence[Card] = ()
    averaged: str = "over all replications"  # what the means on the cards are taken over
    replay: Mapping[str, Any] | None = None  # see `replay_data`
    spread: Mapping[str, Any] | None = None  # see `spread_data`; it needs a replay
    # A kind with a layout of its own extends `report.html`, and names what that template calls.
    template: str = "report.html"
    helpers: Mapping[str, Any] = {}


@singledispatch
def features(outcome: object) -> Features:
    """The features of a result. A kind that has some adds them with `@features.register`."""
    return Features()
