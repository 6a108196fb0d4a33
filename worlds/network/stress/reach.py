"""The stages that have to be run for a shock in a calm network.

A test starts with the closed stages and their nearest customers. The rest is taken to be
undisturbed: its orders are replayed, and it supplies whatever it is asked for. That is checked in
every period, at each link across the border. If a shipment or an order there differs from the run
left alone, the shock has spilled over, and the test is repeated with more stages.

This holds if stages affect one another only through orders and shipments. Those that also read
one another's state, such as a buyer and its two sources, are only ever run together.
"""

from collections import deque
from collections.abc import Iterable
from typing import Any

import numpy as np

from ...inputs.specs import specs_within
from ..place_specs import SiteSpec
from ..policies import Policy
from ..records import NONE
from ..scenario import NetworkScenario
from ..specs import LinkSpec, StageSpec

# The keys whose ways of linking stages `ShockReach` knows. With any other in use, the whole is run.
_KNOWN_KEYS = frozenset(
    """
    format world title time_unit currency periods warmup seed replications events options
    allocation customers reroute holding_rate sites suppliers firms defenders attackers
    region recovery_time capacity disruption
    sourcing processing_time policy initial_stock holding_cost stockout_cost order_cost price
    unit_cost relocation safety_stock cover on_hand service_level min_order order_multiple
    review_period site capacity_use demand shortage market patience promised_time priority
    switch_prob service_weight alternate_costs alternate_breaks effort value effort_cost
    shortage_cost item rank quantity lead_time premium share activation_time
    kind level reorder_point window watches levels
    """.split()  # noqa: SIM905
)
_KNOWN_POLICIES = ("base_stock", "s_S", "r_Q", "forecast", "threat")
_FIRST_SIZE, _GROWTH = 48, 4


def is_separable(scenario: NetworkScenario) -> bool:
    """Whether all the behaviour in a scenario is known to allow running a part of it."""
    specs = (spec for _, spec in specs_within(scenario))
    return not scenario.agent_classes and all(
        spec.model_fields_set <= _KNOWN_KEYS
        and (not isinstance(spec, Policy) or vars(spec)["kind"] in _KNOWN_POLICIES)
        for spec in specs
        if isinstance(spec, NetworkScenario | StageSpec | LinkSpec | SiteSpec | Policy)
    )


class ShockReach:
    """Which stages lie up and down from each, and which cannot be run without which."""

    def __init__(self, net: Any, has_waited: Any) -> None:
        """`has_waited` says of each link whether an order ever waits on it in the calm run."""
        links, stages, count = net.links, net.stages, len(net.stages)
        inner = np.flatnonzero(links["item"] != NONE)
        suppliers, items = links["supplier"][inner], links["item"][inner]
        buyers = net.items["stage"][items]
        self._customers = _neighbours(count, suppliers, buyers)
        self._suppliers = _neighbours(count, buyers, suppliers)

        def among(positions: Any) -> Any:
            return np.isin(np.arange(count), positions)

        # A source's room depends on all the orders that it, and its site, have had so far.
        has_room = among(suppliers[np.bincount(items, minlength=len(net.items))[items] > 1])
        has_room |= np.isin(stages["site"], np.setdiff1d(stages["site"][has_room], NONE))
        foresees = among(net.roles.losers) | (is_feeder := among(net.roles.feeders))
        is_tied = has_room[suppliers] | stages["buys_on_spot"][buyers]
        is_tied |= is_feeder[suppliers] & foresees[buyers]
        needs_supplier = is_tied | (has_waited[inner] > 0)
        pairs = [
            (buyers[needs_supplier], suppliers[needs_supplier]),
            (suppliers[is_tied], buyers[is_tied]),
        ]
        for groups, members in (
            (net.sites, net.roles.sharers),
            (net.roles.markets, net.roles.rivals),
        ):
            rings = (members[group["first"] : group["last"]] for group in groups)
            pairs += [(ring, np.roll(ring, 1)) for ring in rings]
        self._needs = _neighbours(count, *map(np.concatenate, zip(*pairs, strict=True)))

    def around(self, short: Iterable[int], ordering: Iterable[int], attempt: int) -> set[int]:
        """The stages near those that may run `short`, and those that may be `ordering` otherwise.

        Each attempt looks further.
        """
        size = _FIRST_SIZE * _GROWTH**attempt
        near = _nearest(self._customers, short, size) | _nearest(self._suppliers, ordering, size)
        return _nearest(self._needs, near, len(self._needs))


def _neighbours(count: int, starts: Any, ends: Any) -> list[list[int]]:
    found: list[list[int]] = [[] for _ in range(count)]
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        found[start].append(end)
    return found


def _nearest(neighbours: list[list[int]], seeds: Iterable[int], size: int) -> set[int]:
    """The seeds and their neighbours, and then further ones until there are about that many."""
    found = set(seeds)
    waiting, certain = deque(sorted(found)), len(found)
    while waiting and (certain > 0 or len(found) < size):
        certain -= 1
        for other in neighbours[waiting.popleft()]:
            if other not in found:
                found.add(other)
                waiting.append(other)
    return found
