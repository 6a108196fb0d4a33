"""Finds the worlds and the bundled examples, and imports only the world that is asked for."""

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .interface import World

# The world of users' own chains: that of a workbook, a graph or a converted file.
TABLE_WORLD = "network"
# What a scenario is called in a folder with its tables.
SCENARIO_FILE = "scenario.toml"
# What marks a results folder, and says what was run.
MANIFEST = "manifest.json"

_HERE = Path(__file__).parent


def world_names() -> list[str]:
    """The worlds: every folder here that has a `world.py`."""
    return sorted(file.parent.name for file in _HERE.glob("*/world.py"))


@cache
def world_named(name: str) -> "World":
    """The description of one world."""
    return import_module(f"{__package__}.{name}.world").WORLD


def examples() -> dict[str, Path]:
    """The scenario file of each bundled example, by name."""
    alone = {file.stem: file for file in _HERE.glob("examples/*.toml")}
    with_tables = {file.parent.name: file for file in _HERE.glob(f"examples/*/{SCENARIO_FILE}")}
    return dict(sorted((alone | with_tables).items()))
