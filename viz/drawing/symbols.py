"""The shapes and colours of agents and flows, which the figures and the replay share."""

from typing import NamedTuple

from .style import GREEN, INK, ORANGE, PURPLE, RED


class State(NamedTuple):
    """How an agent looks while one of its flags is raised, or a lane while it is not as usual."""

    label: str
    colour: str
    glyph: str  # so that the state does not rest on colour alone


class Kind(NamedTuple):
    """How the agents of a group look."""

    label: str
    corners: tuple[tuple[float, float], ...]  # of its outline, with y up. None make a circle.


class Channel(NamedTuple):
    """How flows of one `via` look."""

    label: str
    colour: str


# Where several flags are raised, the first fills the shape.
STATES = {
    "closed": State("closed", RED, "×"),
    "moved": State("relocated", GREEN, "→"),
    "slowed": State("slowed", PURPLE, "↓"),
    "short": State("short", ORANGE, "!"),
    "struck": State("struck", INK, ""),
}
LANE_STATES = {
    "shut": State("lane shut", RED, "×"),
    "slowed": State("lane slowed", PURPLE, "↓"),
    "delayed": State("lane delayed", PURPLE, "+"),
    "rerouted": State("orders rerouted", GREEN, "↷"),
}
_FACTORY = (
    *((-1.15, -0.9), (1.15, -0.9), (1.15, 1.15), (0.55, 1.15), (0.55, 0.45)),
    *((-0.3, 0.95), (-0.3, 0.45), (-1.15, 0.95)),
)
KINDS = {
    "sites": Kind("site", _FACTORY),
    "suppliers": Kind("supplier", ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9))),
    "firms": Kind("firm", ()),
    "defenders": Kind(
        "defender", ((0, -1.2), (0.95, -0.45), (0.95, 0.95), (-0.95, 0.95), (-0.95, -0.45))
    ),
    "attackers": Kind("attacker", ((-1.15, 0), (0.85, -1.1), (0.85, 1.1))),
}
CHANNELS = {
    "link": Channel("supply", "#7fa6c4"),
    "spot": Channel("bought elsewhere", "#3aa88a"),
    "rival": Channel("served by a rival", PURPLE),
}
IDLE = "#aab2bd"  # a link without flow
WORKING = "#e8f0f7"
OUTLINE = "#35536e"
