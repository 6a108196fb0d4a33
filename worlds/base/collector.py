"""A Mesa model's records: a table for each kind of agent, which Mesa can also read as one."""

from collections.abc import Mapping
from functools import partial
from operator import attrgetter
from typing import Any

import mesa
import pandas as pd

from ...agents.base import Agent

Recorded = Mapping[type[Agent], tuple[str, ...]]

LABELS = {"period": attrgetter("model.period"), "agent": attrgetter("name")}


class Collector(mesa.DataCollector):
    """Records some attributes of `model.system`, and some variables of each kind of agent."""

    def __init__(self, totals: tuple[str, ...], recorded: Recorded) -> None:
        # Keyed by the base kinds, which have no direct instances: Mesa then records subclasses.
        by_kind = {
            kind: LABELS | {variable: attrgetter(f"_books.{variable}") for variable in variables}
            for kind, variables in recorded.items()
        }
        # Mesa calls a reporter with the model only if it is a lambda, which cannot be pickled, or
        # a partial.
        of_model = {name: partial(attrgetter(f"system.{name}")) for name in totals}
        super().__init__({"period": "period", **of_model}, agenttype_reporters=by_kind)

    def get_agent_vars_dataframe(self) -> Any:
        """All kinds of agent in one table. A variable that a kind lacks is NaN."""
        tables = [self.get_agenttype_vars_dataframe(kind) for kind in self.agenttype_reporters]
        return pd.concat(tables).sort_index()
