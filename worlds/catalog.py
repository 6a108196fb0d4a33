"""Finds the worlds and the bundled examples, and imports only the world that is asked for."""

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .interface import World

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
    return {file.stem: file for file in sorted(_HERE.glob("examples/*.toml"))}
