"""The four kinds of agent and their decision methods.

A method only decides. The world applies the answer and holds it to what is possible, so an
override cannot create or lose material.
"""

from collections.abc import Sequence
from typing import Any, ClassVar

import mesa

from .rules.contest import Contestant, Opponent, attacking_effort, planned_effort
from .rules.ordering import usual_order
from .rules.purchase import Purchaser, best_purchase
from .rules.relocation import Relocator, periods_until_move
from .rules.sharing import Claim, Source, as_usual, total_usual
from .rules.targeting import Striker, Target, pick_target


class Agent(mesa.Agent):
    """A named agent that can explain itself in its model's event log."""

    model: Any
    group: ClassVar[str]  # its table in a scenario and in a sample path
    # Its numbers that came after release 0.1, whose names a user's class may have for its own.
    newer: ClassVar[frozenset[str]] = frozenset()

    def __init__(self, model: mesa.Model, name: str) -> None:
        super().__init__(model)
        self.name = name
        self._told: dict[str, object] = {}
        # Which object has its numbers, and which decides. They differ for a user's class.
        self._books: Any = vars(self).get("_books", self)
        self._agent: Any = self

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.name!r})"

    @property
    def period(self) -> int:
        """The present period: 0 or less during a warm-up."""
        return self.model.period

    def step(self) -> None:
        """Called once a period. A stage's turn comes between its customers' orders and its own."""

    def log(self, decision: str, **numbers: float) -> None:
        """Write a decision, and the numbers behind it, in the event log."""
        self.model.log(self.name, decision, numbers)

    def is_news(self, topic: str, value: object, usual: object = None) -> bool:
        """Whether a value differs from the last one on this topic, so that it is worth a line."""
        last, self._told[topic] = self._told.get(topic, usual), value
        return value != last

    def explain(self) -> None:
        """Log what happened to this agent in the period that has just been recorded."""
        if self._books is not self:
            self._books.explain()


class Stage(Agent, Relocator):
    """An agent with a facility and a stock."""

    item: str  # the input that it is ordering, or ""

    def __init__(self, model: mesa.Model, name: str) -> None:
        super().__init__(model, name)
        if self._books is self:
            self.lot_size, self.item = 0.0, ""

    def plan_move(self, backlog: float, reopen_prob: float, growth: float) -> float:
        """Decide when to move. Asked in each period in which it is closed and could move.

        Parameters
        ----------
        backlog
            The units that its customers wait for.
        reopen_prob, growth
            Its believed chance of reopening in the next period, and how fast that grows.

        Returns
        -------
        float
            The periods to wait: 0 moves now, and `math.inf` never does.
        """
        return periods_until_move(self._books, backlog, reopen_prob, growth)

    def choose_order(self, position: float, reorder_point: float, level: float) -> float:
        """Decide how much to order. Asked at each review, for each input.

        Parameters
        ----------
        position
            Its stock and pipeline of that input, less what it owes.
        reorder_point, level
            Its policy's numbers.

        Returns
        -------
        float
            The units to order, counted in its own product.
        """
        return usual_order(self._books, position, reorder_point, level)

    def choose_sources(self, units: float, sources: Sequence[Source]) -> Sequence[float]:
        """Split an order for `self.item` among its sources.

        Parameters
        ----------
        units
            What it is to order.
        sources
            In order of preference, each with its `name`, its `room`, what it has `owed` and so
            on.

        Returns
        -------
        Sequence[float]
            The units for each source. Lots and a backup's activation time still apply.
        """
        return as_usual(sources, units)

    def allocate(self, stock: float, claims: Sequence[Claim]) -> Sequence[float]:
        """Share its stock. Asked whenever it has both stock and orders to fill.

        Parameters
        ----------
        stock
            The units that it can ship.
        claims
            One for each customer, with its `name`, the `units` that it is owed and so on.

        Returns
        -------
        Sequence[float]
            The units for each claim. None gets more than it is owed, and answers beyond the stock
            are cut in proportion.
        """
        return as_usual(claims, min(stock, total_usual(claims)))


class Supplier(Stage):
    """Makes an input, and may move to an alternate facility when its own is closed."""

    group = "suppliers"


class Firm(Stage, Purchaser):
    """Sells to outside customers, and may buy elsewhere when its suppliers are closed."""

    group = "firms"

    def choose_purchase(
        self, need: float, costs: Sequence[float], breaks: Sequence[float]
    ) -> float:
        """Decide how much to buy elsewhere. Asked when it is short for want of a supplier.

        Parameters
        ----------
        need
            The units that it lacks.
        costs, breaks
            A unit costs `costs[i]` up to a total of `breaks[i]` units, and `costs[-1]` beyond.

        Returns
        -------
        float
            The units to buy, which are held between 0 and `need`.
        """
        return best_purchase(self._books, need, costs, breaks)


class Defender(Stage, Contestant):
    """Spends a supplied resource as effort in a contest."""

    group = "defenders"

    def choose_effort(self) -> float:
        """The effort to make in this period, if the supply allows."""
        return planned_effort(self._books)


class Attacker(Agent, Opponent, Striker):
    """Opposes a defender's effort, and may strike at suppliers."""

    group = "attackers"

    def choose_effort(self, opposed: float, contested: float) -> float:
        """Decide on its effort. Asked after its opponent has chosen.

        Parameters
        ----------
        opposed
            The effort that the defender plans.
        contested
            The share of that plan which is supplied.

        Returns
        -------
        float
            Its own effort.
        """
        return attacking_effort(self._books, opposed, contested)

    def choose_target(self, targets: Sequence[Target], chance: float) -> int:
        """Decide where to strike.

        Parameters
        ----------
        targets
            Each has its `name`, `mean_demand` and `cover`, and says if it is `available`.
        chance
            A uniform random number for this strike.

        Returns
        -------
        int
            The position in `targets` of an available one, or -1 to hold back.
        """
        return pick_target(self._books, targets, chance)


KINDS = (Supplier, Firm, Defender, Attacker)
