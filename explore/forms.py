"""What can be done to the chosen asset: the world's levers, its options and its fields."""

import re
from typing import Any

from ..worlds import Scenario
from ..worlds.base.levers import Lever
from .chains import OpenChain
from .fields import fields
from .jobs import Job
from .requests import WhatIf
from .what_if import mended

_STOCK = re.compile(r"(stock|cover|on_hand|level)$")


def form(chain: OpenChain, asked: WhatIf, job: Job) -> None:
    """Tells the levers and the fields of an asset, or those of the whole chain."""
    scenario, asset = mended(chain, asked.changes), asked.asset
    world, outage = scenario.rules, asset and scenario.rules.outage(scenario, asset)
    remedies = world.remedies(scenario, asset) if asset else []
    job.tell(
        {
            "outage": outage and _lever(scenario, outage),
            "has_others": bool(world.quiet(scenario)),
            "remedies": [_lever(scenario, each) for each in remedies],
            "options": [
                {"name": name, "cost": scenario.money_in_words(option.cost)}
                for name, option in world.options(chain.scenario).items()
            ],
            "fields": sorted(fields(scenario, asset), key=_prominence),
        }
    )


def _prominence(field: dict[str, Any]) -> tuple[bool, bool]:
    """Stock comes first, as what people most often try, and then whatever else has a slider."""
    return not _STOCK.search(field["path"]), "number" not in field


def _lever(scenario: Scenario, lever: Lever) -> dict[str, Any]:
    dials = [dial._asdict() | {"label": scenario.worded(dial.label)} for dial in lever.dials]
    return {"label": lever.label, "note": scenario.worded(lever.note), "dials": dials}
