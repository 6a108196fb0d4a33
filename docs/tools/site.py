"""Hooks for MkDocs: the README is the home page, and the API reference lists what is exported."""

import re
import shutil
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

import supplyshock

ROOT = Path(__file__).parents[2]
EXPORTS = re.compile(r"^<!-- exports of (\S+) -->$", re.M)
# Of a scenario's many methods, these are meant for users. Its keys have a page of their own.
MEMBERS = {"Scenario": ["with_values", "with_agents", "values_at", "model", "model_class"]}
# Members that only the simulator itself has a use for.
HIDDEN = "at|closed|explain|is_news|measure|of|parts_of|ranked"

_source = TemporaryDirectory()


def on_config(config: MkDocsConfig) -> None:
    """Lay the source out as it is installed, since mkdocstrings reads it without importing it."""
    package = Path(_source.name, "supplyshock")
    folders = [file.parent for file in ROOT.glob("*/py.typed")]
    for folder in folders:
        target = package if folder.name == "api" else package / folder.name
        unread = shutil.ignore_patterns("__pycache__", "*.pyi")
        shutil.copytree(folder, target, ignore=unread, dirs_exist_ok=True)
    handler = config.plugins["mkdocstrings"].config["handlers"]["python"]
    handler["paths"] = [_source.name]
    config.site_name = f"supplyshock {supplyshock.__version__}"


on_config.mkdocs_priority = 100  # before mkdocstrings reads its paths


def on_files(files: Files, config: MkDocsConfig) -> None:
    readme = (ROOT / "README.md").read_text(encoding="utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=readme))
    for name in ("LICENSE", "CITATION.cff"):
        files.append(File.generated(config, name, abs_src_path=str(ROOT / name)))


def on_page_markdown(markdown: str, **_: Any) -> str:
    markdown = markdown.replace("../README.md", "index.md")
    return EXPORTS.sub(lambda found: "\n\n".join(_entries(found[1])), markdown)


def _entries(package: str) -> list[str]:
    """What mkdocstrings should show: the functions of a package, and then its classes."""
    module = import_module(package)
    names = sorted(module.__all__, key=lambda name: (name[0].isupper(), name))
    return [
        f"::: {getattr(module, name).__module__}.{name}\n    options: {_options(package, name)}"
        for name in names
    ]


def _options(package: str, name: str) -> dict[str, Any]:
    if name in MEMBERS:
        return {"members": MEMBERS[name]}
    inherits = package.endswith(".agents")
    return {"inherited_members": inherits, "filters": ["!^_", f"!^({HIDDEN})$"]}
