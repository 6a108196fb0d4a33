"""How a person breaks a market: by fixing how long the disaster closes a supplier."""

from ..base.levers import Asset, Change, Dial, Lever
from ..inputs.paths import Location
from .scenario import MarketScenario

_USUAL, _LONGEST = 12, 104  # periods


def outage(scenario: MarketScenario, asset: Asset) -> Lever | None:
    """Only a supplier can close, and only from period 1."""
    if asset.kind != "agent" or (name := asset.names[0]) not in scenario.suppliers:
        return None
    here: Location = ("suppliers", name, "disruption")

    def pull(duration: int) -> Change:
        closure: dict[Location, object] = {(*here, "kind"): "closure", (*here, "lasts"): duration}
        return Change.at(f"{name} is closed for {scenario.time_in_words(duration)}", closure)

    dial = Dial("duration", "For", _USUAL, 1, scenario.periods or _LONGEST, unit="periods")
    note = "The disaster strikes in period 1, and nobody is told how long it will last."
    return Lever("Close it", [dial._replace(value=min(_USUAL, dial.high))], pull, note)
