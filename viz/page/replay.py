"""The data behind the replay of a sample path, for the scripts in `report/assets/replay/`."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.formatting import capitalized
from ...runs import SamplePath
from ..drawing.recording import MOST_LINES, MOST_SPELLS, Recording, positions
from ..drawing.style import COLOURS
from ..drawing.symbols import CHANNELS, KINDS, LANE_STATES, STATES
from .packing import Pack
from .views import views

# A page with more packed text than this is hard to send, so its replay stops early.
_MOST_TEXT = 6_000_000
_MOST_AGENTS_IN_LOGGED_ORDER = 40
_EVENT_KEYS = ("period", "agent", "decision")
_NO_LANES = pd.DataFrame(columns=["period", "source", "target", "state"])


def replay_data(recording: Recording) -> dict[str, Any]:
    """All that a page needs of a path, with its arrays as text. A very large one stops early."""
    periods = recording.path.periods
    while True:
        pack = Pack()
        data, text = path_data(recording, periods, pack), pack.text()
        if len(text) <= _MOST_TEXT or periods == 1:
            return data | {"pack": text}
        periods = max(1, int(0.95 * periods * _MOST_TEXT / len(text)))


def path_data(recording: Recording, periods: int, pack: Pack) -> dict[str, Any]:
    """A path's graph, variables, flows and events. Agents are known by their place in the list."""
    graph, channels = recording.path.graph, _Channels(recording)
    return {
        "names": recording.agents,
        "groups": recording.groups,
        "sites": [graph.nodes.get(name, {}).get("site") for name in recording.agents],
        "colours": recording.colours,
        "views": views(graph),
        "contests": channels.contests,
        "periods": periods,
        "values": {name: pack.add(v[:, :periods]) for name, v in recording.values.items()},
        "flows": channels.flows(periods, pack),
        "lanes": channels.lanes(periods, pack),
        "inputs": _inputs(recording, periods, pack),
        "events": _events(recording, periods, pack),
        **_vocabulary(recording, periods),
    }


def _vocabulary(recording: Recording, periods: int) -> dict[str, Any]:
    scenario = recording.path.scenario
    quantities = {
        name: scenario.quantity(name).tabled._asdict() | {"flag": name in recording.flags}
        for name in [*recording.values, *_event_numbers(recording.path)]
    }
    return {
        "period_name": scenario.period_name,
        "cut": recording.path.cut or periods < recording.path.periods,
        "settled": recording.last_change(),
        "opening": min(recording.first_trouble(), periods),
        "quantities": quantities,
        "panels": [
            panel._asdict() | {"title": capitalized(panel.title), "agents": agents}
            for panel, agents in recording.panels
        ],
        "most": {"lines": MOST_LINES, "spells": MOST_SPELLS},
        "palette": COLOURS,
        "states": {
            name: s._asdict() for name, s in STATES.items() if recording.flagged(name).any()
        },
        "kinds": {name: kind._asdict() for name, kind in KINDS.items()},
        "channels": {name: channel._asdict() for name, channel in CHANNELS.items()},
    }


class _Channels:
    """Each source, target and via along which material can move or did, as one whole number."""

    def __init__(self, recording: Recording) -> None:
        self._path, self._agents = recording.path, recording.agents
        index = {name: at for at, name in enumerate(self._agents)}
        edges = self._path.graph.edges(data="contest")
        self.contests = [(index[a], index[b]) for a, b, is_one in edges if is_one]
        links = np.array([(index[a], index[b]) for a, b, is_one in edges if not is_one], int)
        self._shape = (len(index), len(index) + 1, len(CHANNELS))
        sources, targets = links.reshape(-1, 2).T
        possible = np.ravel_multi_index((targets, sources + 1, 0), self._shape)
        self._moved = self._codes(self._path.flows)
        self._known = pd.Index(np.union1d(possible, pd.unique(self._moved)))

    def flows(self, periods: int, pack: Pack) -> dict[str, Any]:
        """The channels, and period after period the units on those that carried any."""
        flows = self._path.flows
        target, source, via = np.unravel_index(self._known, self._shape)
        rows = _by_period(flows, periods)
        return {
            "source": pack.add(source - 1),
            "target": pack.add(target),
            "via": pack.add(via),
            "starts": pack.add(_starts(flows["period"].to_numpy()[rows], periods)),
            # The steps from one channel to the next repeat, and pack far better than the channels.
            "steps": pack.add(np.diff(self._known.get_indexer(self._moved[rows]), prepend=0)),
            "units": pack.add(flows["units"].to_numpy(float)[rows]),
            "wide": wide_flow(self._path),
        }

    def lanes(self, periods: int, pack: Pack) -> dict[str, Any]:
        """Period after period, the links that are not as usual."""
        lanes = self._path.tables.get("lanes", _NO_LANES)
        rows, found = _by_period(lanes, periods), positions(LANE_STATES, lanes["state"])
        used, state = np.unique(found[rows], return_inverse=True)
        return {
            "states": [list(LANE_STATES.values())[at]._asdict() for at in used],
            "starts": pack.add(_starts(lanes["period"].to_numpy()[rows], periods)),
            "channel": pack.add(self._known.get_indexer(self._codes(lanes)[rows])),
            "state": pack.add(state),
        }

    def _codes(self, rows: pd.DataFrame) -> Any:
        source, target = (positions(self._agents, rows[end]) for end in ("source", "target"))
        via = positions(list(CHANNELS), rows["via"]) if "via" in rows else 0
        return np.ravel_multi_index((target, source + 1, via), self._shape)


def _inputs(recording: Recording, periods: int, pack: Pack) -> dict[str, Any]:
    """Each input that a buyer keeps, and its stock in every period."""
    if (inputs := recording.path.tables.get("inputs")) is None:
        return {"item": []}
    stocks = inputs.pivot_table("on_hand", ["agent", "item"], "period", "sum", sort=False)
    items = stocks.index.to_frame()
    return {
        "agent": pack.add(positions(recording.agents, items["agent"])),
        "item": list(items["item"]),
        "on_hand": pack.add(stocks.reindex(columns=range(1, periods + 1))),
    }


def _by_period(table: pd.DataFrame, periods: int) -> np.ndarray:
    """The rows of the first periods, in their order."""
    period = table["period"].to_numpy(int)
    return np.argsort(period, kind="stable")[: np.count_nonzero(period <= periods)]


def wide_flow(path: SamplePath) -> float:
    """The flow that gets the widest line. The rare larger ones would make all others thin."""
    units = path.flows["units"].to_numpy(float)
    return float(np.quantile(units[:: len(units) // 50_000 + 1], 0.98)) if len(units) else 1.0


def _events(recording: Recording, periods: int, pack: Pack) -> dict[str, Any]:
    """The event log. Its numbers are sparse, so each event has a run of keys and values."""
    if (events := recording.path.tables.get("events")) is None:
        return {"starts": pack.add(np.zeros(periods + 1)), "counts": pack.add([])}
    events = events.loc[events["period"] <= periods]
    agents = pd.Index(recording.agents).get_indexer(events["agent"])
    if len(recording.agents) > _MOST_AGENTS_IN_LOGGED_ORDER:
        order = np.lexsort((agents, events["period"]))
        events, agents = events.iloc[order], agents[order]
    keys = _event_numbers(recording.path)
    numbers = events[keys].apply(pd.to_numeric, errors="coerce").to_numpy(float)
    given = ~np.isnan(numbers)
    decision, decisions = pd.factorize(events["decision"])
    return {
        "decisions": [str(each) for each in decisions],
        "keys": keys,
        "starts": pack.add(_starts(events["period"], periods)),
        "agent": pack.add(agents),
        "decision": pack.add(decision),
        "counts": pack.add(given.sum(axis=1)),
        "key": pack.add(given.nonzero()[1]),
        "number": pack.add(numbers[given]),
    }


def _event_numbers(path: SamplePath) -> list[str]:
    return [str(name) for name in path.tables.get("events", ()) if name not in _EVENT_KEYS]


def _starts(period: Any, periods: int) -> np.ndarray:
    """Where the rows of each period begin in a table that is sorted by period, and then its end."""
    return np.searchsorted(np.asarray(period, int), np.arange(1, periods + 2))
