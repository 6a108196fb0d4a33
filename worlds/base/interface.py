"""What a world offers to the layers above it, which never ask which world it is."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from ...core.errors import Problem
from ...core.formatting import Quantity
from ...core.records import Floats
from ..inputs.paths import Location
from .hardening import Measures
from .levers import Asset, Lever, PricedOption
from .stress import StressModel

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd


class Column(NamedTuple):
    """One number in a result: a metric or a recorded variable of an agent, or of `system`."""

    agent: str
    metric: str

    @classmethod
    def grid(cls, agents: Iterable[str], metrics: Sequence[str]) -> list[Column]:
        """Each of the metrics, for one agent after another."""
        return [cls(agent, metric) for agent in agents for metric in metrics]


# Those that mean the same in every world that has them.
COMMON_QUANTITIES = {
    "demand_satisfied": Quantity("demand satisfied", share=True, better="higher"),
    "demand_lost": Quantity("demand lost to rivals", share=True, better="lower"),
    "market_share": Quantity("market share", share=True, better="higher"),
    "contest_share": Quantity("contest share", share=True, better="higher"),
    "holding_cost": Quantity("holding cost", better="lower", money=True),
    "stockout_cost": Quantity("stockout cost", better="lower", money=True),
    "on_hand": Quantity("stock on hand"),
    "backlog": Quantity("backlog", better="lower"),
    "theta": Quantity("θ"),
    "handed": Quantity("units lost to rivals"),
    "gained": Quantity("units won from rivals"),
}


class Panel(NamedTuple):
    """One chart of a sample path: some recorded variables of the agents in some groups."""

    title: str
    groups: tuple[str, ...]
    variables: tuple[str, ...]
    axis: str = ""
    # `spells` draws a bar for each agent while a variable is true; later variables lie on top.
    style: Literal["steps", "points", "spells"] = "steps"


class Chart(NamedTuple):
    """A chart of a table: its first column along the x axis, and each other as a series."""

    title: str
    table: pd.DataFrame
    axis: str
    style: Literal["bars", "lines", "steps"] = "lines"


@dataclass(frozen=True)
class Solution:
    """The answer that theory gives for a scenario."""

    # What `solve --json` prints. A sweep flattens it into one column for each number or word.
    values: Mapping[str, Any]
    # The answer in plain sentences, the main one first.
    advice: Sequence[str]
    # Short tables to show, by title. The first is stored as the summary.
    tables: Mapping[str, pd.DataFrame]
    charts: Sequence[Chart] = ()
    # The dotted keys in `values` that a sweep should draw, the main one first.
    headline: Sequence[str] = ()


class Engine(Protocol):
    """Runs replications of one scenario. Several threads may use it at once."""

    def replicate(self, seed: int, replications: range) -> Floats:
        """The world's `metrics`, as an array of replication by column. NaN is undefined.

        After them comes the denominator of each column that is one of the world's `ratios`.
        """
        ...

    def trace(self, seed: int, replications: range, periods: int) -> Floats:
        """The world's `series` in the first periods, as replication by period by column."""
        ...


class Deferred(NamedTuple):
    """A function or a class, such as ".model.NetworkModel", that is imported when it is called.

    Mesa, pandas and scipy take longer to import than most scenarios take to check.
    """

    package: str | None
    path: str

    def load(self) -> Any:
        """The function or the class itself."""
        module, _, name = self.path.rpartition(".")
        return getattr(import_module(module, self.package), name)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self.load()(*arguments, **options)


@dataclass(frozen=True, kw_only=True)
class World:
    """One world, as data. Each world's `world.py` holds one, as `WORLD`."""

    scenario: type[Any]  # a `Scenario`
    graph: Callable[[Any], nx.DiGraph]
    model: Deferred  # a `WorldModel`
    fast: Callable[[Any], Engine]
    # What it asks of each group of agents besides `step`, if not all that they can decide.
    decisions: Mapping[str, tuple[str, ...]] | None = None
    # Why a scenario's compiled classes cannot run on the fast engine, if they cannot.
    needs_mesa: Callable[[Any], str | None] = lambda _: None

    # What one replication is, as a plural: "disasters".
    replications: str
    metrics: Callable[[Any], list[Column]]
    # The metrics that are estimated as a total over a total, and not as a mean over replications.
    ratios: frozenset[str] = frozenset()
    # The few recorded variables whose spread over replications is worth showing.
    series: Callable[[Any], list[Column]]
    # For each series that is such a ratio, the series of the same agent that is its denominator.
    denominators: Mapping[str, str] = field(default_factory=dict)
    # The metrics that say most about a run, the main one first.
    headline: tuple[str, ...]
    quantities: Mapping[str, Quantity] = field(default_factory=dict)
    # What the abbreviations in its solutions stand for.
    glossary: Mapping[str, str] = field(default_factory=dict)
    # Panels whose agents or variables a scenario lacks are left out.
    panels: tuple[Panel, ...]

    # The value at a location where a scenario states none, if it follows from other values.
    derived: Callable[[Any, Location], Any] = lambda *_: None
    # What a closer look finds, which may take a run: for `check`, and before a stress test.
    review: Callable[[Any], list[Problem]] = lambda _: []
    # For `check`: what was built, in a few sentences, and the derived levels as finished cells.
    describe: Callable[[Any], Iterable[str]] = lambda _: ()
    levels: Callable[[Any], list[dict[str, str]]] = lambda _: []
    # From a summary to its means by "site" and by "part", where a scenario has those.
    breakdown: Callable[[Any, pd.DataFrame], dict[str, pd.DataFrame]] = lambda *_: {}
    # From a table's name and headers to its columns, each with its use and its meaning.
    columns: Callable[[str, list[str]], Iterable[tuple[str, str, str]]] = lambda *_: ()
    solve: Callable[[Any], Solution] | None = None
    stress: Callable[[Any], StressModel] | None = None
    # Whether any closure can last for a time of its own.
    has_recovery_times: Callable[[Any], bool] = lambda _: False
    # The changes that a scenario puts a price on, by name.
    options: Callable[[Any], Mapping[str, PricedOption]] = lambda _: {}
    # What can be bought for a scenario; and whether inputs take their suppliers' holding costs.
    measures: Callable[[Any, bool], Measures] | None = None
    # The tables of a sample path from the fast engine, given a seed, a replication and periods.
    record: Callable[[Any, int, int, int], dict[str, pd.DataFrame]] | None = None
    # How an asset of a scenario can be made to fail, if it can, and the usual ways to protect it.
    outage: Callable[[Any, Asset], Lever | None] = lambda *_: None
    remedies: Callable[[Any, Asset], list[Lever]] = lambda *_: []
    # The values that leave its own disruptions out, so that one outage can be seen alone.
    quiet: Callable[[Any], dict[str, Any]] = lambda _: {}
    # From a chain in another format to the files of a scenario, by name.
    convert: Callable[[Path], dict[str, bytes]] | None = None

    def quantity(self, name: str) -> Quantity:
        """How to speak of a metric or variable. By default, by its name in words."""
        return self.quantities.get(name) or Quantity(name.replace("_", " "))
