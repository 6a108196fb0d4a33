"""Imports run one way, and nothing above a world knows it by name."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import networkx as nx
import pytest

import supplyshock
from supplyshock.worlds.base.catalog import world_names

ROOT = Path(__file__).parents[1]
LAYERS = ["core", "agents", "worlds", "runs", "viz", "explore", "cli"]
MODULES = {
    tuple(part for part in file.relative_to(ROOT).with_suffix("").parts if part != "__init__"): file
    for layer in LAYERS
    for file in sorted((ROOT / layer).rglob("*.py*"))
    if file.suffix in (".py", ".pyi")
}


def imported(file):
    """The modules of this project that a file imports, wherever in it and for whatever purpose."""
    package = ".".join(["supplyshock", *file.relative_to(ROOT).parent.parts])
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            name = resolve_name("." * node.level + (node.module or ""), package)
            top, *module = name.split(".")
            for alias in node.names if top == "supplyshock" else ():
                yield (*module, alias.name) if (*module, alias.name) in MODULES else tuple(module)


IMPORTS = [(module, other) for module, file in MODULES.items() for other in imported(file) if other]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_below_it(layer):
    used = {other[0] for module, other in IMPORTS if module[0] == layer}
    assert used <= set(LAYERS[: LAYERS.index(layer) + 1])


@pytest.mark.parametrize("world", world_names())
def test_only_a_world_itself_imports_its_modules(world):
    importers = {module[:2] for module, other in IMPORTS if other[:2] == ("worlds", world)}
    assert importers == {("worlds", world)}


def test_no_import_runs_in_a_circle():
    assert next(nx.simple_cycles(nx.DiGraph(IMPORTS)), None) is None


def test_the_folders_of_worlds_import_one_way():
    within = [(a[1], b[1]) for a, b in IMPORTS if a[0] == b[0] == "worlds" and a[1:] and b[1:]]
    assert next(nx.simple_cycles(nx.DiGraph((a, b) for a, b in within if a != b)), None) is None


@pytest.mark.parametrize("package", ["agents", "worlds", "runs", "viz"])
def test_one_import_gives_all_that_a_package_exports(package):
    module = getattr(supplyshock, package)
    assert all(getattr(supplyshock, name) is getattr(module, name) for name in module.__all__)


def test_the_one_import_loads_nothing_heavy():
    code = "import supplyshock, sys; print(supplyshock.__version__, 'numpy' in sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.split() == [supplyshock.__version__, "False"]
