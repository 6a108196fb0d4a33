"""The lines of the event log that several worlds share."""

import math
from typing import Any

from ...agents.base import Agent, Firm
from ...agents.rules.switching import Rival
from ...core.arithmetic import EPSILON


def explain_outage(agent: Agent, down: bool) -> None:
    """Log the start or the end of an agent's outage."""
    if agent.is_news("down", down, usual=False):
        agent.log("closes" if down else "reopens")


def explain_move(supplier: Any, wait: float, backlog: float, reopen_prob: float) -> None:
    """Log a closed supplier's move, or its plan if that is news. NaN is no plan at all."""
    plan = "moves" if wait <= 0 else "plans to move" if wait < math.inf else "stays put"
    news = supplier.is_news("move", None if math.isnan(wait) else (plan, supplier.period + wait))
    if news and not math.isnan(wait):
        supplier.log(
            plan,
            **({"wait": wait} if 0 < wait < math.inf else {}),
            theta=supplier.theta,
            backlog=backlog,
            reopen_prob=reopen_prob,
            fixed_cost=supplier.move_cost,
        )


def explain_purchase(firm: Firm, units: float, need: float, missing: int) -> None:
    """Log what a firm that is `missing` some inputs chose to buy elsewhere."""
    firm.log(
        "buys elsewhere" if units > EPSILON else "declines to buy elsewhere",
        units=units,
        need=need,
        inputs_missing=missing,
        price=firm.price,
        service_weight=firm.service_weight,
    )


def explain_switching(agent: Agent, rival: Rival) -> None:
    """Log the customers that a firm lost or won."""
    if rival.handed > EPSILON:
        agent.log("loses customers", units=rival.handed, switchers=rival.switchers)
    if rival.gained > EPSILON:
        agent.log("wins customers", units=rival.gained, stock_left=rival.spare - rival.gained)
