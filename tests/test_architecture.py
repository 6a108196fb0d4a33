"""Imports run one way, and nothing above a world knows it by name."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

from supplyshock.worlds.catalog import world_names

ROOT = Path(__file__).parents[1]
LAYERS = ["agents", "worlds", "runs", "viz", "cli"]
SOURCES = [file.relative_to(ROOT) for layer in LAYERS for file in (ROOT / layer).rglob("*.py")]


def imported(file):
    """What a file imports from this project, each as the parts of its name below `supplyshock`."""
    package = ".".join(["supplyshock", *file.parent.parts])
    for node in ast.walk(ast.parse((ROOT / file).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{module}.{alias.name}" for alias in node.names]
        else:
            continue
        yield from (name.split(".")[1:] for name in names if name.startswith("supplyshock."))


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_below_it(layer):
    used = {parts[0] for file in SOURCES if file.parts[0] == layer for parts in imported(file)}
    assert used <= set(LAYERS[: LAYERS.index(layer) + 1])


@pytest.mark.parametrize("world", world_names())
def test_only_a_world_itself_imports_its_modules(world):
    outside = [file for file in SOURCES if file.parts[:2] != ("worlds", world)]
    importers = {
        file for file in outside for parts in imported(file) if parts[:2] == ["worlds", world]
    }
    assert not importers
