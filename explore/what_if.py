"""The scenarios of a what-if: the chain with its changes and its outage, and the one before."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..core.errors import InputError
from ..runs.experiments.warmups import longest_warmup
from ..worlds import Scenario
from ..worlds.base.levers import Change
from ..worlds.inputs.documents import check_values
from . import limits
from .chains import OpenChain, checked_size
from .requests import ChosenOutage, Edits, WhatIf

_OUTAGES = re.compile("disruption|events|attackers|watches")


class WithOutage(NamedTuple):
    """A scenario, and in words the outage that it was given."""

    scenario: Scenario
    outage: str = ""


@lru_cache(maxsize=32)
def mended(chain: OpenChain, edits: Edits) -> Scenario:
    """A chain with its changes, and no outage."""
    if not edits:
        return chain.scenario
    if len(edits) > limits.CHANGES:
        mend = "Download the scenario, and open that to go on."
        raise InputError.at("", f"The app keeps up to {limits.CHANGES} changes. {mend}")
    return checked_size(mended(chain, edits[:-1]).with_values(changes_of(chain, edits)[-1].values))


@lru_cache(maxsize=32)
def changes_of(chain: OpenChain, edits: Edits) -> tuple[Change, ...]:
    """What each edit does to the chain as those before it left it."""
    if not edits:
        return ()
    change = edits[-1].change(mended(chain, edits[:-1]))
    check_values(change.values, "")
    return (*changes_of(chain, edits[:-1]), change)


def after(chain: OpenChain, asked: WhatIf) -> WithOutage:
    """The chain with its changes and its outage."""
    found = _with_outage(chain, asked.changes, asked.outage, True, asked.judged == "changes")
    warmup = longest_warmup([found.scenario, chain.scenario])
    return found._replace(scenario=_with(found.scenario, warmup=warmup))


def before(chain: OpenChain, asked: WhatIf) -> Scenario:
    """What that is set against: the same without the changes, or without the outage.

    It has the same warm-up, seed and replications, so that the two are paired as files too.
    """
    keeps_outage, later = asked.judged == "changes", after(chain, asked).scenario
    edits = () if keeps_outage else asked.changes
    scenario = _with_outage(chain, edits, asked.outage, keeps_outage, False).scenario
    warmup = longest_warmup([later, scenario])
    return _with(scenario, warmup=warmup, seed=later.seed, replications=later.replications)


def _with(scenario: Scenario, **keys: int | None) -> Scenario:
    values = {key: n for key, n in keys.items() if n not in (None, getattr(scenario, key))}
    return scenario.with_values(values) if values else scenario


@lru_cache(maxsize=16)
def _with_outage(
    chain: OpenChain, edits: Edits, outage: ChosenOutage | None, happens: bool, is_editing: bool
) -> WithOutage:
    if not outage:
        return WithOutage(mended(chain, edits))
    # Checking a large scenario is slow. While the slider of the last change moves, that change
    # and the outage are set in one go, if the one cannot bear on the other.
    earlier = mended(chain, edits[:-1])
    last = changes_of(chain, edits)[-1].values if edits and is_editing else {}
    is_apart = last and not any(map(_OUTAGES.search, map(str, last.items())))
    if is_apart and earlier.rules.outage(earlier, outage.asset):
        scenario, values = earlier, dict(last)
    else:
        scenario, values = mended(chain, edits), {}
    values |= scenario.rules.quiet(scenario) if outage.alone else {}
    change = outage.pulled(scenario.rules.outage(scenario, outage.asset))
    values |= change.values if happens else {}
    return WithOutage(checked_size(scenario.with_values(values)), change.words)
