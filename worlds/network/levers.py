"""How a person breaks a stage, a site or a lane of a network, or calms all of it."""

from typing import Any

from ..base.levers import Asset, Change, Dial, Lever, usual_duration
from ..inputs.paths import format_path
from .assets import lanes_of, stages_in, unused_name
from .scenario import NetworkScenario


def outage(scenario: NetworkScenario, asset: Asset) -> Lever | None:
    """An event with a scripted disruption."""
    if not (stages := stages_in(scenario, asset)) and not lanes_of(scenario, asset):
        return None
    periods, usual = scenario.periods or 1, usual_duration(scenario.period_name)
    recovery = max((scenario.places().recovery_time(name) or 0 for name in stages), default=0)
    lasts = min(recovery or usual, periods)
    dials = [
        Dial("start", "From period", min(5, 1 + periods // 10), 1, min(periods, 6 * usual)),
        Dial("duration", "For", lasts, 1, min(periods, max(6 * usual, lasts)), unit="periods"),
        Dial("severity", "Capacity lost", 1, 0.05, 1, 0.05, "share"),
    ]
    names = list(asset.names)
    reach = {"agent": {"hits": names}, "site": {"sites": names}, "lane": {"lanes": [names]}}

    def pull(start: int, duration: int, severity: float) -> Change:
        down = {"kind": "scripted", "down": [[start, start + duration - 1]]}
        down |= {"severity": severity} if severity < 1 else {}
        total = "is shut" if asset.kind == "lane" else "is closed"
        state = total if severity == 1 else f"loses {severity:.0%}"
        when = f"for {scenario.time_in_words(duration)} from {scenario.period_name} {start}"
        place = ("events", unused_name("what-if", scenario.events))
        return Change.at(
            f"{asset} {state} {when}", {place: reach[asset.kind] | {"disruption": down}}
        )

    return Lever("Shut it" if asset.kind == "lane" else "Close it", dials, pull)


def quiet(scenario: NetworkScenario) -> dict[str, Any]:
    """No strike, and no disruption but those whose threat level a policy watches."""
    watched = {levels.watches for levels in scenario.chain().stated_levels.values()}
    places = [
        location
        for location, disruption, hits, *_ in scenario.disruptions()
        if disruption.kind != "threat" or watched.isdisjoint(hits)
    ]
    for name, attacker in scenario.attackers.items():
        if attacker.strike:
            places.append(("attackers", name, *["strike"] * bool(attacker.opponent)))
    return dict.fromkeys(map(format_path, places))
