"""A network scenario, and the checks that span several agents."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, PrivateAttr

from ...core import limits
from ...core.errors import InputError, Problem, shown
from ...core.formatting import counted
from ..base.graph import supply_graph
from ..base.origin import Origin
from ..base.responses import Customers
from ..base.scenario import Name, Scenario, remembered
from ..disruptions.kinds import Exposure
from ..inputs.paths import Document, Location, split_path
from ..inputs.planning import part_of
from ..inputs.specs import Amount, Finding
from ..inputs.times import Wait, periods_in
from .attackers import AttackerSpec
from .cautions import cautions_of
from .chain import Chain
from .cycles import cycles
from .names import STAGE_GROUPS
from .options import OptionSpec, problems_of_options
from .place_specs import NetworkEvent, SiteSpec
from .places import Places
from .specs import LINK_STOCK_KEYS, STAGE_STOCK_KEYS, DefenderSpec, FirmSpec, StageSpec
from .tables.opening import TABLE_KEYS
from .tables.stages import with_tables

if TYPE_CHECKING:
    import networkx as nx

AUTO = "auto"


def _number_for_auto(warmup: Any) -> Any:
    """The length is worked out once the rest of the scenario is known to be valid."""
    if isinstance(warmup, str) and warmup != AUTO and not any(map(str.isdigit, warmup)):
        raise ValueError(f'is {shown(warmup)}. Give a number of periods, or "auto".')
    return 0 if warmup == AUTO else warmup


class NetworkScenario(Scenario):
    """Suppliers, firms, defenders and attackers on an acyclic supply graph."""

    closable, has_partial_outages = STAGE_GROUPS, True
    file_keys = TABLE_KEYS

    warmup: Annotated[
        Wait, BeforeValidator(_number_for_auto, json_schema_input_type=Wait | Literal["auto"])
    ] = 0
    """Periods that lead up to period 1, and count in no statistic. "auto" is long enough to fill
    every pipeline, and is the default where a level is derived or an input is stocked."""
    events: dict[str, NetworkEvent] = {}  # pyright: ignore[reportIncompatibleVariableOverride]
    """Disruptions that act on several stages, sites or lanes together, by name."""
    allocation: Literal["oldest_first", "priority", "proportional", "fair"] = "oldest_first"
    """How a stage that is short shares its stock among its customers."""
    customers: Customers = "binomial"
    """How many waiting customers try a rival: a "binomial" draw, or the "expected" number."""
    reroute: bool | None = None
    """Whether buyers move orders away from a late source. By default they do not."""
    holding_rate: Amount | None = None
    """A year's holding cost as a share of `unit_cost`, for a stage with no `holding_cost`."""
    sites: dict[str, SiteSpec] | None = None
    """The places that stages name as their `site`, by name."""
    options: dict[str, OptionSpec] | None = None
    """Changes with a price, among which `harden` chooses. They have no effect in a run."""
    suppliers: dict[Name, StageSpec] = {}
    """The stages that sell only to other stages, by name."""
    firms: dict[Name, FirmSpec] = {}
    """The stages that have outside customers, by name."""
    defenders: dict[Name, DefenderSpec] = {}
    """The stages that spend their product in a contest, by name."""
    attackers: dict[Name, AttackerSpec] = {}
    """The attackers, by name."""

    _warmup_as_given: Any = PrivateAttr(None)

    @classmethod
    def expanded(cls, document: Document, source: Origin) -> tuple[Document, Origin]:
        return with_tables(document, source)

    @classmethod
    def checked(cls, document: Document, source: Origin) -> Self:
        knots = [Problem(source.place(where), text) for where, text in cycles(document)]
        try:
            scenario = super().checked(document, source)
        except InputError as error:
            raise InputError(*error.problems, *knots) from None
        if knots:
            raise InputError(*knots)
        scenario._warmup_as_given = document.get("warmup")
        if scenario.auto_warmup:
            vars(scenario)["warmup"] = scenario.chain().settling_time()
            if scenario.warmup > limits.PERIODS:
                message = (
                    f"would take {scenario.warmup:,} periods to fill every pipeline, but a run has "
                    f"at most {limits.PERIODS:,}. Check the lead times and processing times."
                )
                raise InputError(scenario.problem(("warmup",), message))
        if not source.is_copy and (problems := problems_of_options(scenario)):
            raise InputError(*problems)
        return scenario

    @classmethod
    def rival_keys(cls, location: Location) -> Iterable[Location]:
        """Of a stage's level and its stock keys, or of a link's stock keys, only one can stand."""
        match location:
            case (group, _, "suppliers", _, key) if group in STAGE_GROUPS:
                return [(*location[:4], k) for k in LINK_STOCK_KEYS if key in LINK_STOCK_KEYS]
            case (group, name, key) if group in STAGE_GROUPS and key in STAGE_STOCK_KEYS:
                return [(group, name, other) for other in (*STAGE_STOCK_KEYS, "policy")]
            case (group, name, "policy") | (group, name, "policy", "level"):
                return [(group, name, other) for other in STAGE_STOCK_KEYS]
        return ()

    @property
    def auto_warmup(self) -> bool:
        if self._warmup_as_given is None:
            return any(
                stage.derives_level() or any(k.stated_stock() for k in stage.suppliers.values())
                for stage in self.stages().values()
            )
        return self._warmup_as_given == AUTO

    def with_values(self, values: Mapping[str, Any]) -> Self:
        for path, kind in values.items():  # A level that was derived stays, as the S of (s, S).
            if path.endswith(".policy.kind") and isinstance(kind, str) and kind == "s_S":
                levels = self.values_at(f"{path.removesuffix('kind')}level")
                derived = {at: level for at, level in levels.items() if level is not None}
                values = {**derived, **values}
        changed = super().with_values(values)
        # No outage happens in a calm run. Only a threat can bear on it, through a stock level.
        places = map(split_path, values)
        if all(keys[0] == "events" or keys[2:] == ["disruption"] for keys in places):
            has_threats = self.chain().threats or changed.chain().threats
            if changed.warmup == self.warmup and not has_threats:
                changed._facts["calm"] = self.calm_facts()
        return changed

    def calm_facts(self) -> dict[str, Any]:
        """What calm runs have shown. A copy that differs only in its outages shares them."""
        return self._facts.setdefault("calm", {})

    def document(self) -> Document:
        return self._without_unstated(super().document(), only_derived=True)

    def open_document(self) -> Document:
        document = self._without_unstated(super().document(), only_derived=False)
        if self._warmup_as_given is None:
            del document["warmup"]
        elif self._warmup_as_given == AUTO:
            document["warmup"] = AUTO
        return document

    def _without_unstated(self, document: Document, *, only_derived: bool) -> Document:
        """A default of 0 that is written out would stand in the way of a derived value."""
        for group in STAGE_GROUPS:
            for name, stage in getattr(self, group).items():
                keys = document[group][name]
                if stage.derives_level() if only_derived else not stage.has_own_level():
                    del keys["policy"]["level"]
                if not only_derived or self.holding_rate is not None:
                    for unstated in {"holding_cost"} - stage.model_fields_set:
                        del keys[unstated]
        return document

    @remembered
    def stages(self) -> dict[str, StageSpec]:
        """The suppliers, firms and defenders."""
        return self.agents(*STAGE_GROUPS)

    @remembered
    def places(self) -> Places:
        """Its sites, regions and lanes."""
        return Places(self.stages(), self.sites or {})

    @remembered
    def disruptions(self) -> list[Exposure]:
        groups = {name: group for group in STAGE_GROUPS for name in getattr(self, group)}
        return list(self.places().exposures(self.events, groups))

    @remembered
    def chain(self) -> Chain:
        """What follows from its stages: tiers, mean flows, times and holding costs."""
        year = periods_in("year", self.time_unit) if self.time_unit else 1
        rate = (self.holding_rate or 0) / year
        rules = self.reroute, self.allocation
        return Chain(self.stages(), self.sites or {}, self.disruptions(), rate, *rules)

    def agents_in_words(self) -> str:
        """A part at a site is no supplier or firm to whoever wrote the planning tables."""
        stages = self.stages()
        if self.attackers or not all(part_of(name, each.site) for name, each in stages.items()):
            return super().agents_in_words()
        return f"{counted(len(stages), 'stages')}, each a part at a site"

    def graph(self) -> "nx.DiGraph":
        """Who supplies whom, and who opposes whom."""
        supplies = [(each, name) for name, at in self.stages().items() for each in at.suppliers]
        contests = [
            (name, attacker.opponent, {"contest": True})
            for name, attacker in self.attackers.items()
            if attacker.opponent
        ]
        return supply_graph(self, [*supplies, *contests])

    def problems(self) -> Iterable[Finding]:
        yield from super().problems()
        if not (self.firms or self.defenders):
            yield ("firms",), "is missing, so nothing is demanded. Add a firm with a demand."
        if self.holding_rate is not None and not self.time_unit:
            mend = 'Set time_unit to "day", "week" or "month".'
            yield ("holding_rate",), f"is for a year, but the length of a period is unknown. {mend}"
        for name, event in self.events.items():
            for where, text in self.places().problems_of(event):
                yield ("events", name, *where), text
        for name, stage in self.stages().items():
            for where, text in stage.policy.problems_in(self.chain().situation(name)):
                yield (self.group_of(name), name, "policy", *where), text
        yield from self._shared_opponents()

    def _shared_opponents(self) -> Iterator[Finding]:
        opposed: dict[str, str] = {}
        for name, attacker in self.agents("attackers").items():
            if attacker.opponent and opposed.setdefault(attacker.opponent, name) != name:
                yield (
                    ("attackers", name, "opponent"),
                    f'already faces "{opposed[attacker.opponent]}". A defender has one attacker.',
                )

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        return cautions_of(self, self.chain(), self.places())
