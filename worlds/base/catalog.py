"""Finds the worlds and the bundled examples, and imports only the world that is asked for."""

from functools import cache
from importlib import import_module
from pathlib import Path

from ...core.errors import InputError, suggestion
from .interface import World

# The world of users' own chains: that of a workbook, a graph or a converted file.
TABLE_WORLD = "network"
# What a scenario is called in a folder with its tables.
SCENARIO_FILE = "scenario.toml"
# What marks a results folder, and says what was run.
MANIFEST = "manifest.json"

_WORLDS = Path(__file__).parents[1]


def world_names() -> list[str]:
    """The worlds: every folder of `worlds` that has a `world.py`."""
    return sorted(file.parent.name for file in _WORLDS.glob("*/world.py"))


@cache
def world_named(name: str) -> World:
    """The description of one world."""
    return import_module(f"..{name}.world", __package__).WORLD


def examples() -> dict[str, Path]:
    """List the bundled examples.

    Returns
    -------
    dict
        The scenario file of each example, by the name that `load` takes.
    """
    alone = {file.stem: file for file in _WORLDS.glob("examples/*.toml")}
    with_tables = {file.parent.name: file for file in _WORLDS.glob(f"examples/*/{SCENARIO_FILE}")}
    return dict(sorted((alone | with_tables).items()))


def example_file(name: str) -> Path:
    """The scenario file of one bundled example."""
    files = examples()
    if name not in files:
        raise InputError.at(name, f"there is no such example. {suggestion(name, files)}")
    return files[name]
