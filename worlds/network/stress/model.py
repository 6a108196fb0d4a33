"""Makes a network ready for stress tests."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from ....core.records import Floats
from ....core.streams import run_key
from ...base.engines import chosen_engine
from ...base.stress import Closable, ClosureKind, Shock, Starts, Step, Undisturbed
from .. import roles
from ..build import build_network
from ..layout.calm import calmed
from ..review import outcome_of, undisturbed
from ..scenario import NetworkScenario
from .backups import Backups
from .baseline import Baseline
from .course import course_of
from .cut_sets import cuts
from .reach import is_separable
from .timing import cycle_lengths, starts_for


class NetworkStressModel:
    """A network in which every stage and lane can be closed from outside."""

    def __init__(self, scenario: NetworkScenario) -> None:
        self._scenario, self._chain = scenario, scenario.chain()
        self._layout, self._horizon = build_network(scenario), scenario.periods or 1
        self._is_separable = is_separable(scenario)
        self.names = list(self._layout.position)
        stages = self._chain.stages
        self._reactive = {name for name, stage in stages.items() if stage.relocation}
        self._reactive.update(*(stages[each].suppliers for each in roles.spot_buyers(scenario)))
        self.has_sites = bool(scenario.sites) or any(stage.site for stage in stages.values())
        firms = scenario.agents("firms")
        self.prices = {name: firms[name].price for name in roles.priced(scenario)}
        self.has_prices = bool(self.prices)
        self.has_shortage_costs = bool(self._layout.net.stages["stockout_cost"].any())

    def undisturbed(self) -> Undisturbed:
        return self._under_classes if self._scenario.agent_classes else undisturbed(self._scenario)

    @cached_property
    def _under_classes(self) -> Undisturbed:
        """The causes of a failure are known only for the usual rules."""
        (ending,) = self._calm_run.follow(Shock(()), range(self._horizon, self._horizon + 1))
        return outcome_of(self._scenario, ending.system[0], self._horizon)

    def closables(self, kind: ClosureKind) -> list[Closable]:
        scenario, places = self._scenario, self._scenario.places()
        if kind == "stages":
            return [self._closable(n, scenario.group_of(n), [n]) for n in self._chain.stages]
        if kind == "lanes":
            return [self._closable(" → ".join(each), kind, [], [each]) for each in places.lanes()]
        if kind == "events":
            reaches = {name: places.reach(event) for name, event in sorted(scenario.events.items())}
            return [
                self._closable(name, kind, reach.stages, reach.lanes)
                for name, reach in reaches.items()
                if reach.stages or reach.lanes
            ]
        groups = places.sites if kind == "sites" else places.regions
        return [self._closable(name, kind, stages) for name, stages in sorted(groups.items())]

    def _closable(
        self, name: str, group: str, stages: list[str], lanes: Iterable[tuple[str, str]] = ()
    ) -> Closable:
        """A lane has no recovery time of its own, and takes its supplier's."""
        lanes, site = tuple(lanes), self._chain.sites.get(name) if group == "sites" else None
        times = map(self._scenario.places().recovery_time, stages or [lane[0] for lane in lanes])
        time = (site and site.recovery_time) or max(filter(None, times), default=None)
        sells = any(self._chain.stages[each].outside_demand() is not None for each in stages)
        return Closable(name, group, tuple(stages), lanes, time, sells)

    def calm_run(self, opening: Any = None) -> Baseline:
        """An `opening` is the layout's network with other stocks, and more stocked inputs."""
        if opening is None:
            return self._calm_run
        return self._baseline(calmed(opening), 0, (self._scenario.seed, 0))

    @cached_property
    def _calm_run(self) -> Baseline:
        return self.calm_run(self._layout.net)

    def random_run(self, seed: int, replication: int, opening: Any = None) -> Baseline:
        net = self._layout.net if opening is None else opening
        return self._baseline(net, run_key(seed, replication), (seed, replication))

    def _baseline(self, net: Any, run: int, seeds: tuple[int, int]) -> Baseline:
        scenario, layout = self._scenario, self._layout._replace(net=net)
        if chosen_engine(scenario) == "mesa":
            from .on_mesa import MesaBaseline  # Mesa is slow to import.

            return MesaBaseline(scenario, layout, run, self._reactive, seeds)
        if scenario.agent_classes:
            from ..classes import with_agent_classes

            layout = with_agent_classes(scenario, layout)
        is_separable = self._is_separable and net.calm
        return Baseline(layout, run, self._horizon, self._reactive, is_separable=is_separable)

    def starts(self, closed: Collection[Closable]) -> Starts:
        stages = [name for each in closed for name in each.stages]
        lanes = [lane for each in closed for lane in each.lanes]
        reached = (self._cycles[name] for name in [*stages, *(customer for _, customer in lanes)])
        lanes += [(name, customer) for name in stages for customer in self._chain.customers[name]]

        def orders(periods: int) -> Floats:
            links = [self._layout.link_to[lane] for lane in lanes]
            first_links = self._layout.net.stages["first_link"]
            sellers = (name for name in stages if self._chain.stages[name].outside_demand())
            links += [first_links[self._layout.position[name]] for name in sellers]
            return self._calm_run.orders_on(links, periods)

        return starts_for(frozenset().union(*reached), self._horizon, orders)

    @cached_property
    def _cycles(self) -> dict[str, frozenset[int]]:
        return cycle_lengths(self._chain)

    def course(self, shock: Shock, periods: range) -> list[Step]:
        return course_of(self._chain, self._calm_run, shock, periods)

    def unlimited_backups(self, closed: Closable) -> list[str]:
        backups, site_of = self._backups.unlimited(closed), self._scenario.places().site_of
        return sorted(set(map(site_of, backups))) if closed.group == "sites" else backups

    @cached_property
    def _backups(self) -> Backups:
        return Backups(self._chain)

    def cuts(self, closables: Sequence[Closable], most: int) -> Iterator[frozenset[int]]:
        return cuts(self._chain, closables, most)
