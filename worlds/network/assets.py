"""What levers share: the stages and links of an asset, and names for what they add."""

from collections.abc import Collection
from itertools import chain, count

from ..base.levers import Asset
from .places import Lane
from .scenario import NetworkScenario


def stages_in(scenario: NetworkScenario, asset: Asset) -> list[str]:
    if asset.kind == "site":
        return scenario.places().sites.get(asset.names[0], [])
    return [name for name in asset.names if asset.kind == "agent" and name in scenario.stages()]


def lanes_of(scenario: NetworkScenario, asset: Asset) -> list[Lane]:
    """The links that an asset is, or those that leave it."""
    if asset.kind == "lane":
        return scenario.places().lanes(*asset.names)
    inside, buyers = set(stages_in(scenario, asset)), scenario.chain().customers
    return [(name, to) for name in sorted(inside) for to in buyers[name] if to not in inside]


def unused_name(name: str, taken: Collection[str]) -> str:
    return next(n for n in chain([name], (f"{name} {at}" for at in count(2))) if n not in taken)
