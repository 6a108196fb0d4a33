"""What a page asks about: a chain, its changes in order, and an outage.

The page holds these, and sends them with each request. So tabs cannot disturb one another, and a
change is undone by leaving it out.
"""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from ..core.errors import InputError, shown
from ..core.formatting import figure
from ..worlds import Scenario
from ..worlds.base.levers import Asset, Change, Lever
from ..worlds.inputs.documents import parse_value
from ..worlds.inputs.paths import format_path, split_path
from . import limits


class Message(BaseModel):
    """A part of a request. Equal ones hash alike, so what follows from them can be kept."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    def __hash__(self) -> int:
        return hash(self.model_dump_json())


class Pull(Message):
    """A lever of an asset, with its dials set."""

    asset: Asset
    dials: dict[str, float]

    def pulled(self, lever: Lever | None) -> Change:
        """What the lever does. A dial that is not set stays where it begins."""
        if lever is None:
            raise InputError.at(
                self.asset, "cannot be changed in that way. Undo that change first."
            )
        numbers = {}
        for key, label, value, low, _, step, _ in lever.dials:
            if not low <= (number := self.dials.get(key, value)) <= limits.STEPS:
                raise InputError.at(label, f"is {number:g}. Give {low:g} or more.")
            numbers[key] = int(number) if step == 1 else number
        return lever.pull(**numbers)


class ChosenOutage(Pull):
    alone: bool = False  # the chain's own disruptions are left out

    def __hash__(self) -> int:  # Type checkers do not see that it is inherited.
        return hash(self.model_dump_json())


class Remedy(Pull):
    lever: str

    def change(self, scenario: Scenario) -> Change:
        levers = scenario.rules.remedies(scenario, self.asset)
        return self.pulled(next((each for each in levers if each.label == self.lever), None))


class Entry(Message):
    """What was typed in a field of a form."""

    path: str
    text: str
    literal: bool = False  # the key takes text, so that 007 stays a name

    def change(self, scenario: Scenario) -> Change:
        value: Any = self.text or None if self.literal else parse_value(self.text)
        keys = [key or "*" for key in split_path(self.path)]
        owner, keys = (f"{keys[1]}: ", keys[2:]) if len(keys) > 2 else ("", keys)
        now = "not set" if value is None else figure(value) if type(value) in (int, float) else None
        words = f"{owner}{' '.join(keys).replace('_', ' ')} is {now or shown(value)}"
        return Change(words, {self.path: value})


class Choice(Message):
    """One of the scenario's own `options`."""

    option: str

    def change(self, scenario: Scenario) -> Change:
        if not (option := scenario.rules.options(scenario).get(self.option)):
            raise InputError.at(self.option, "is not an option here, or is already taken.")
        taken = {format_path(("options", self.option)): None}
        words = (
            f"{self.option}, for {scenario.money_in_words(option.cost)} a {scenario.period_name}"
        )
        return Change(words, option.values_in(scenario.document()) | taken)


class AppliedPlan(Message):
    """The values that hardening gave."""

    words: str
    values: dict[str, Any]

    def change(self, scenario: Scenario) -> Change:
        return Change(self.words, self.values)


Edit = Remedy | Entry | Choice | AppliedPlan
Edits = tuple[Edit, ...]


class WhatIf(Message):
    """A what-if. The fields after `judged` are for those requests that need them."""

    chain: str
    changes: Edits = ()
    outage: ChosenOutage | None = None
    judged: Literal["outage", "changes"] = "changes"  # what the scenario before lacks
    asset: Asset | None = None  # what is chosen
    periods: int = 0  # that a replay should cover, at the least
    earlier: bool = False  # it is about the scenario before
    close: str | None = None
    duration: int | None = None
    budget: float = 0
