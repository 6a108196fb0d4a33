"""The keys of a contest scenario."""

import json
from collections.abc import Iterable
from typing import Literal, NamedTuple

import networkx as nx
import numpy as np

from ...core import limits
from ..base.graph import supply_graph
from ..base.scenario import Name, Scenario
from ..disruptions.kinds import Cycle, Disruption, Markov
from ..inputs.distributions import Distribution, Effort, Geometric, Series, Variate
from ..inputs.paths import Location
from ..inputs.specs import Amount, Finding, Spec, specs_within
from .expectations import Law

Protection = Literal["none", "backup", "inventory", "combined"]

# Shorter cycles would crowd thousands into each day of a sample path.
_SHORTEST_CYCLE = 0.001
_TO_NETWORK = 'For more, use world = "network".'


class SupplierSpec(Spec):
    """The main supplier, which has a disruption, or the backup, which has a delay."""

    disruption: Disruption | None = None
    """The main supplier's days of peace (X) and of outage (L). Give a `cycle`, or a `markov`, whose
    spells are geometric."""
    delay: Distribution | None = None
    """The days from the start of an outage until the backup delivers (D)."""
    reservation_cost: Amount = 0
    """What a reserved backup costs on every day, for each unit of daily effort (α)."""
    usage_cost: Amount = 0
    """The cost of each unit that the backup delivers (β)."""

    def problems(self) -> Iterable[Finding]:
        if self.delay is None and (self.reservation_cost or self.usage_cost):
            yield ("delay",), "is missing, but this supplier has a backup's costs. Add it, or 0."


class DefenderSpec(Spec):
    """The defender chooses its daily effort and its protection before the attacker moves."""

    value: Amount
    """The prize, for each day or for each cycle (v)."""
    effort_cost: Amount = 0
    """The cost of each unit of effort, in the daily game only (γ_G)."""
    holding_cost: Amount = 0
    """The cost of holding one unit for a day (h)."""
    shortage_cost: Amount = 0
    """The cost of each unit that it lacks (m)."""
    protection: Protection | None = None
    """What its solved plan may use. "combined" is for the daily game only. By default it takes
    whatever pays best."""
    effort: Amount | None = None
    """The units that it spends a day (r), in a plan that you fix in place of `protection`."""
    stock: Amount | None = None
    """The units that it holds in peace (I), in a plan that you fix."""
    backup: bool | None = None
    """Whether it reserves the backup (k), in a plan that you fix."""

    def problems(self) -> Iterable[Finding]:
        fixed = [key for key in ("effort", "stock", "backup") if getattr(self, key) is not None]
        if fixed and self.protection:
            yield ("protection",), f"asks for a solved plan, but {fixed[0]} fixes one. Remove one."
        elif fixed and self.effort is None:
            yield ("effort",), f"is missing. A plan with {fixed[0]} fixed by hand needs it too."


class AttackerSpec(Spec):
    """The attacker answers the defender's plan, or draws its effort afresh in each cycle."""

    value: Amount = 0
    """Its prize for each day, in the daily game only (V)."""
    effort_cost: Amount = 0
    """The cost of a unit of effort for a day, in the daily game only (γ_T)."""
    effort: Effort = "best_response"
    """Its effort (R): the best response to the plan, or a draw for each cycle."""
    planned_effort: Amount | None = None
    """The effort that the defender plans against. By default, the mean of `effort`."""

    @property
    def drawn(self) -> Variate | None:
        """The distribution of its effort, unless it responds."""
        return None if isinstance(self.effort, str) else self.effort


class Parties(NamedTuple):
    """The agents' names, by their parts."""

    main: str
    backup: str | None
    defender: str
    attacker: str


class ContestScenario(Scenario):
    """One defender, its supply and one attacker, over cycles of peace and outage."""

    payoff: Literal["daily", "per_cycle"] = "daily"
    """The prize accrues day by day (Xu et al.), or is paid once a cycle (Jin et al.)."""
    frozen_stock: bool = False
    """Stock stops falling once the backup delivers."""
    suppliers: dict[Name, SupplierSpec]
    """The main supplier and at most one backup, by name."""
    defenders: dict[Name, DefenderSpec]
    """The one defender, by name."""
    attackers: dict[Name, AttackerSpec]
    """The one attacker, by name."""

    def __hash__(self) -> int:
        return hash(json.dumps(self.document(), sort_keys=True))

    @property
    def daily(self) -> bool:
        """Whether this is the daily game."""
        return self.payoff == "daily"

    @property
    def parties(self) -> Parties:
        """Who plays which part."""
        main, *backup = sorted(self.suppliers, key=lambda name: bool(self.suppliers[name].delay))
        return Parties(main, backup[0] if backup else None, *self.defenders, *self.attackers)

    @property
    def defender(self) -> DefenderSpec:
        """The one defender's table."""
        return self.defenders[self.parties.defender]

    @property
    def attacker(self) -> AttackerSpec:
        """The one attacker's table."""
        return self.attackers[self.parties.attacker]

    @property
    def backup(self) -> SupplierSpec:
        """The backup supplier's table, which is empty if there is none."""
        name = self.parties.backup
        return self.suppliers[name] if name else SupplierSpec()

    def spells(self) -> tuple[Variate, Variate]:
        """The lengths of peace and of an outage."""
        disruption = self.disruptions()[0].disruption
        if isinstance(disruption, Cycle):
            return disruption.up, disruption.down
        assert isinstance(disruption, Markov)
        return (
            Geometric(kind="geometric", mean=1 / disruption.fail_prob),
            Geometric(kind="geometric", mean=1 / disruption.repair_prob),
        )

    def graph(self) -> nx.DiGraph:
        """The suppliers' links to the defender, and the attacker's arrow."""
        _, _, defender, attacker = self.parties
        links = [(name, defender) for name in self.suppliers]
        return supply_graph(self, [*links, (attacker, defender, {"contest": True})])

    def backup_problem(self) -> Finding | None:
        """Why no plan can reserve a backup that the scenario has, if none can."""
        delay, shortest = self.backup.delay, self.spells()[1].bounds()[0]
        if self.daily and delay and delay.bounds()[1] > shortest:
            return (
                ("suppliers", str(self.parties.backup), "delay"),
                f"can outlast the shortest outage, of {shortest:g} days, which the daily game "
                f"does not allow. To use the backup, keep the delay to {shortest:g} or less.",
            )
        return None

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        if unfit := [*self._party_problems()] or [*self._disruption_problems()]:
            yield from unfit
        else:
            yield from self._length_problems()
            yield from self._defender_problems(("defenders", self.parties.defender))
            yield from self._attacker_problems(("attackers", self.parties.attacker))

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        if problem := self.backup_problem():
            yield problem
        if self.warmup:
            yield ("warmup",), "has no effect, since every cycle starts afresh."
        if not self.daily and (self.attacker.value or self.attacker.effort_cost):
            where = ("attackers", self.parties.attacker)
            yield where, "has no payoff in the per-cycle game, so its value and cost are unused."

    def _party_problems(self) -> Iterable[Finding]:
        for group in ("defenders", "attackers"):
            if (count := len(self.agents(group))) != 1:
                yield (group,), f"has {count} agents. Give exactly one. {_TO_NETWORK}"
        backups = sum(supplier.delay is not None for supplier in self.suppliers.values())
        if backups > 1 or len(self.suppliers) != backups + 1:
            yield (
                ("suppliers",),
                "needs one main supplier, with a disruption and no delay, and at most one "
                f"backup, with a delay. {_TO_NETWORK}",
            )
        for location, spec in specs_within(self):
            if isinstance(spec, Series):
                yield location, 'is a series, but cycles are independent. Use kind = "discrete".'

    def _disruption_problems(self) -> Iterable[Finding]:
        exposures, main = self.disruptions(), self.parties.main
        if not exposures:
            yield ("suppliers", main, "disruption"), 'is missing. Add one of kind = "cycle".'
        for location, disruption, hits, *_ in exposures:
            if hits != [main]:
                yield location, "closes the backup, which never fails in a contest. Remove it."
            elif location != exposures[0].location:
                yield location, f"is a second disruption of one supplier. Remove it. {_TO_NETWORK}"
            elif not isinstance(disruption, Cycle | Markov):
                yield location, f'must be a "cycle" or "markov", which repeat. {_TO_NETWORK}'
            elif isinstance(disruption, Markov):
                for key in ("fail_prob", "repair_prob"):
                    if getattr(disruption, key) < 1 / limits.PERIODS:
                        least = f"{1 / limits.PERIODS:g} or more"
                        yield (*location, key), f"is so low that a cycle never ends. Give {least}."

    def _length_problems(self) -> Iterable[Finding]:
        location, spells = self.disruptions()[0].location, self.spells()
        if sum(spell.expectation() for spell in spells) > limits.PERIODS:
            yield location, f"has cycles of over {limits.PERIODS:,} days. Use a longer time unit."
        elif sum(Law(spell).capped(np.ones(1))[0] for spell in spells) < _SHORTEST_CYCLE:
            yield location, f"has cycles of under {_SHORTEST_CYCLE} days. Use a shorter time unit."

    def _defender_problems(self, here: Location) -> Iterable[Finding]:
        defender = self.defender
        if self.parties.backup is None and (defender.backup or defender.protection == "backup"):
            key = "backup" if defender.backup else "protection"
            yield (*here, key), "asks for a backup, but there is none. Add a supplier with a delay."
        if self.daily:
            return
        if defender.protection == "combined" or (defender.stock and defender.backup):
            key = "protection" if defender.protection else "stock"
            yield (*here, key), "joins stock and backup, as only the daily game can. Choose one."
        if defender.effort_cost:
            yield (*here, "effort_cost"), "has no part in the per-cycle game. Remove it."

    def _attacker_problems(self, here: Location) -> Iterable[Finding]:
        attacker = self.attacker
        if attacker.drawn:
            return
        if not self.daily:
            yield (
                (*here, "effort"),
                "must be a number or a distribution: in the per-cycle game the attacker has no "
                "payoff, and so no best response.",
            )
        elif attacker.planned_effort is not None:
            yield (*here, "planned_effort"), "is unused against a best response. Remove it."
        elif attacker.effort_cost < 1 / limits.MAGNITUDE:
            yield (
                (*here, "effort_cost"),
                "is 0 or missing, so the best response has no bound. Give a cost above 0, or give "
                "effort as a number or a distribution.",
            )
