"""One run of a what-if, for the graph and the charts."""

from ..core.formatting import capitalized
from ..runs import quick_path
from ..viz.drawing.recording import Recording
from ..viz.page.packing import Pack
from ..viz.page.replay import path_data
from ..worlds.base.interface import Panel
from ..worlds.base.levers import usual_duration
from ..worlds.base.scenario import SYSTEM
from . import limits
from .chains import OpenChain
from .jobs import Job
from .requests import WhatIf
from .what_if import after, before, changes_of

# A replay has about this many agents times periods, unless an outage calls for more.
_USUAL_ROWS = 60_000
_MOST_ROWS = 2_500_000
_LEAST_PERIODS = 50


def replay(chain: OpenChain, asked: WhatIf, job: Job) -> None:
    """Tells the first replication, and in words what was done."""
    scenario, outage = (before(chain, asked), "") if asked.earlier else after(chain, asked)
    agents = len(chain.scenario.agents())
    wanted = max(_USUAL_ROWS // agents, _LEAST_PERIODS, asked.periods)
    job.check()
    path = quick_path(scenario, periods=min(wanted, _MOST_ROWS // agents, limits.REPLAYED_PERIODS))
    recording, pack = Recording.of(path), Pack()
    data = path_data(recording, path.periods, pack)
    leading = _totals(recording)
    told = {panel["variables"] for panel in leading}
    rest = [p for p in data["panels"] if SYSTEM not in p["groups"] or p["variables"] not in told]
    words = {"outage": outage, "changes": [each.words for each in changes_of(chain, asked.changes)]}
    data |= {"panels": leading + rest, "usual_duration": usual_duration(scenario.period_name)}
    job.tell({"path": data, "words": words}, pack.raw())


def _totals(recording: Recording) -> list[dict]:
    """A panel for each headline metric of the whole chain, with money that comes in first."""
    if SYSTEM not in recording.agents:
        return []
    scenario, totals = recording.path.scenario, recording.path.system
    names = [name for name in scenario.rules.headline if name in totals]
    panels = []
    for name in sorted(names, key=lambda name: scenario.quantity(name).better != "higher"):
        quantity = scenario.quantity(name)
        axis = "share of demand" if quantity.share else quantity.currency or " "
        panel = Panel(capitalized(quantity.label), (SYSTEM,), (name,), axis)._asdict()
        panels.append(panel | {"agents": [recording.agents.index(SYSTEM)], "leads": True})
    return panels
