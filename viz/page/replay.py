"""The data behind the replay of a sample path, for the scripts in `report/assets/replay/`."""

from typing import Any

import numpy as np
import pandas as pd

from ...core.formatting import capitalized
from ...runs import SamplePath
from ..drawing.layout import lay_out
from ..drawing.recording import MOST_LINES, MOST_SPELLS, Recording
from ..drawing.style import COLOURS
from ..drawing.symbols import CHANNELS, KINDS, STATES
from .packing import Pack

# A page with more packed text than this is hard to send, so its replay stops early.
_MOST_TEXT = 6_000_000
_MOST_AGENTS_IN_LOGGED_ORDER = 40


def replay_data(recording: Recording) -> dict[str, Any]:
    """A path's graph, variables, flows and events. Agents are known by their place in the list."""
    periods, graph = recording.path.periods, _graph(recording)
    while True:
        pack = Pack()
        timed = {
            "periods": periods,
            "values": {name: pack.add(v[:, :periods]) for name, v in recording.values.items()},
            "flows": _flows(recording, periods, pack),
            "events": _events(recording, periods, pack),
        }
        text = pack.text()
        if len(text) <= _MOST_TEXT or periods == 1:
            return graph | timed | _vocabulary(recording, periods) | {"pack": text}
        periods = max(1, int(0.95 * periods * _MOST_TEXT / len(text)))


def channels(path: SamplePath) -> pd.DataFrame:
    """Each `source`, `target` and `via` along which material can move or did."""
    links = [(*link, "link") for *link, contest in path.graph.edges(data="contest") if not contest]
    columns = ["source", "target", "via"]
    moved = path.flows.reindex(columns=columns).drop_duplicates()
    known = pd.concat([pd.DataFrame(links, columns=columns), moved], ignore_index=True)
    return known.drop_duplicates().sort_values("target", kind="stable", ignore_index=True)


def _graph(recording: Recording) -> dict[str, Any]:
    graph, layout = recording.path.graph, lay_out(recording.path.graph)
    index = {name: at for at, name in enumerate(recording.agents)}
    return {
        "names": recording.agents,
        "groups": recording.groups,
        "colours": recording.colours,
        "places": [layout.places.get(name) for name in recording.agents],
        "tiers": layout.tiers,
        "rows": layout.rows,
        "bends": {f"{index[a]},{index[b]}": way for (a, b), way in layout.bends.items() if way},
        "contests": [
            (index[a], index[b]) for a, b, is_one in graph.edges(data="contest") if is_one
        ],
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
            for panel, agents in recording.panels()
        ],
        "most": {"lines": MOST_LINES, "spells": MOST_SPELLS},
        "palette": COLOURS,
        "states": {
            name: s._asdict() for name, s in STATES.items() if recording.flagged(name).any()
        },
        "kinds": {name: kind._asdict() for name, kind in KINDS.items() if name in recording.groups},
        "channels": {name: channel._asdict() for name, channel in CHANNELS.items()},
    }


def _flows(recording: Recording, periods: int, pack: Pack) -> dict[str, Any]:
    """The channels, and period after period the units on those that carried any."""
    known, agents = channels(recording.path), pd.Index(recording.agents)
    flows = recording.path.flows
    flows = flows[flows["period"] <= periods].merge(known.reset_index(names="channel"))
    moved = flows.groupby(["period", "channel"], as_index=False)["units"].sum()
    return {
        "source": pack.add(agents.get_indexer(known["source"].array)),
        "target": pack.add(agents.get_indexer(known["target"].array)),
        "via": pack.add(pd.Index(list(CHANNELS)).get_indexer(known["via"].array)),
        "starts": pack.add(_starts(moved["period"], periods)),
        # Steps from one channel to the next are mostly 1, which packs far better than the channels.
        "steps": pack.add(np.diff(moved["channel"], prepend=0)),
        "units": pack.add(moved["units"]),
        "wide": wide_flow(recording.path),
    }


def wide_flow(path: SamplePath) -> float:
    """The flow that gets the widest line. The rare larger ones would make all others thin."""
    return float(path.flows["units"].quantile(0.98)) if len(path.flows) else 1.0


def _events(recording: Recording, periods: int, pack: Pack) -> dict[str, Any]:
    """The event log. Its numbers are sparse, so each event has a run of keys and values."""
    events = recording.path.events
    events = events[events["period"] <= periods]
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
    return [name for name in path.events.columns if name not in ("period", "agent", "decision")]


def _starts(period: Any, periods: int) -> np.ndarray:
    """Where the rows of each period begin in a table that is sorted by period, and then its end."""
    return np.searchsorted(np.asarray(period, int), np.arange(1, periods + 2))
