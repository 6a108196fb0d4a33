"""A network with its chance taken out."""

from typing import Any

from ....core.records import copied
from ....core.sampling import SERIES
from ...disruptions.scheduler import CLOSURE
from ..records import NONE


def calmed(net: Any) -> Any:
    """A copy with demand and times at their means, and no outage or strike. A series stays."""
    net = copied(net)
    for draws in (
        net.stages["outside_demand"],
        net.stages["processing_time"],
        net.links["lead_time"],
        net.attackers["random_effort"],
    ):
        at = draws["at"]
        varying = at != NONE
        varying[varying] = net.pool[at[varying]] != SERIES
        at[varying] = NONE
    net.attackers["every"] = 0
    # No spell ever ends, and to draw the length of one would start the compiler.
    net.scheduler.processes["code"] = CLOSURE
    return net._replace(calm=True, expected_customers=True, effects=net.effects[:0])
