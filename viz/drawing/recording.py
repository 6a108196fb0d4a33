"""A sample path as arrays of agent by period, with the worst-hit agents first."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from ...core.records import Floats
from ...runs import SamplePath
from ...worlds.base.interface import Panel
from ...worlds.base.scenario import SYSTEM
from .style import COLOURS
from .symbols import STATES

MOST_LINES, MOST_SPELLS = 4, 7  # agents in one panel


@dataclass(frozen=True)
class Recording:
    """What the figures and the replay draw from."""

    path: SamplePath
    agents: list[str]
    groups: list[str]
    # By variable. NaN where an agent lacks it or it is undefined.
    values: dict[str, Floats]
    flags: set[str]  # the variables that are true or false

    @classmethod
    def of(cls, path: SamplePath) -> Self:
        """The recording of a path. The totals, if there are any, are its last agent."""
        groups = dict(path.graph.nodes(data="group")) | {SYSTEM: SYSTEM}
        tables = [path.tables[group] for group in path.tables if group in groups.values()]
        names = np.array(
            [name for name in groups if name != SYSTEM or SYSTEM in path.tables], object
        )
        values: dict[str, Floats] = {}
        flags = set()
        for table in tables:
            at = positions(names, table["agent"]), table["period"].to_numpy(int) - 1
            for variable, column in table.drop(columns=["period", "agent"]).items():
                if variable not in values:
                    values[str(variable)] = np.full((len(names), path.periods), np.nan)
                values[str(variable)][at] = column.to_numpy(float, na_value=np.nan)
                if pd.api.types.is_bool_dtype(column):
                    flags.add(variable)
        order = np.lexsort((-_harm(values, len(names)), names == SYSTEM))
        return cls(
            path,
            agents=list(names[order]),
            groups=[groups[name] for name in names[order]],
            values={name: rows[order] for name, rows in values.items() if not np.isnan(rows).all()},
            flags=flags,
        )

    @cached_property
    def colours(self) -> list[str]:
        """A colour for each agent. Those of the leading agents of any one panel differ."""
        drawn = [agents[:MOST_LINES] for panel, agents in self.panels if panel.style != "spells"]
        colours: dict[int, str] = {}
        for agent in dict.fromkeys(agent for lines in reversed(drawn) for agent in lines):
            taken = {colours.get(other) for lines in drawn if agent in lines for other in lines}
            used = list(colours.values())
            colours[agent] = min(COLOURS, key=lambda colour: (colour in taken, used.count(colour)))
        return [colours.get(at, COLOURS[at % len(COLOURS)]) for at in range(len(self.agents))]

    def flagged(self, variable: str) -> np.ndarray:
        """Whether a flag is raised, by agent and period."""
        if variable not in self.values:
            return np.zeros((len(self.agents), self.path.periods), bool)
        return self.values[variable] > 0

    @cached_property
    def panels(self) -> list[tuple[Panel, list[int]]]:
        """The world's panels that this path can fill, each with the agents that it can show.

        Agents whose values are all 0 come last, or in a panel of spells only if all are so.
        """
        filled, scenario = [], self.path.scenario
        for panel in scenario.rules.panels:
            variables = tuple(name for name in panel.variables if self._having(panel, [name]))
            if variables:
                quantity, axis = scenario.quantity(variables[0]), scenario.worded(panel.axis)
                shown = panel._replace(
                    variables=variables, axis=axis and quantity.with_currency(axis)
                )
                filled.append((shown, self._having(panel, variables)))
        return filled

    def first_trouble(self) -> int:
        """The first period in which an agent is in an outage or, failing that, short."""
        for flagged in (self.flagged("closed") | self.flagged("moved"), self.flagged("short")):
            if (periods := flagged.any(axis=0)).any():
                return int(periods.argmax()) + 1
        return 1

    def last_change(self) -> int:
        """The last period in which a variable differs from the period before."""
        changed = np.zeros(self.path.periods, bool)
        changed[0] = True
        for rows in self.values.values():
            changed[1:] |= ~np.isclose(rows[:, 1:], rows[:, :-1], equal_nan=True).all(axis=0)
        return int(np.flatnonzero(changed)[-1]) + 1

    def _having(self, panel: Panel, variables: Sequence[str]) -> list[int]:
        having, active = np.zeros((2, len(self.agents)), bool)
        for name in self.values.keys() & set(variables):
            having |= ~np.isnan(self.values[name]).all(axis=1)
            active |= (np.abs(self.values[name]) > 0).any(axis=1)
        having &= np.isin(self.groups, panel.groups)
        lively, idle = (np.flatnonzero(having & each).tolist() for each in (active, ~active))
        return lively if lively and panel.style == "spells" else lively + idle


def positions(known: Iterable[str], names: Any) -> np.ndarray:
    """Where each name is among those known, or -1. Each is looked up once, however often named."""
    coded, index = pd.Categorical(names), {name: at for at, name in enumerate(known)}
    return np.array([*(index.get(name, -1) for name in coded.categories.tolist()), -1])[coded.codes]


def _harm(values: dict[str, Floats], agents: int) -> np.ndarray:
    """Periods in any state. Ties go to the agent with more closed periods."""
    flagged = [values[state] > 0 for state in STATES if state in values]
    if not flagged:
        return np.zeros(agents)
    return np.any(flagged, axis=0).sum(axis=1) + 0.5 * flagged[0].mean(axis=1)
