"""supplyshock: an agent-based simulator of supply chain disruption.

It gives all that `agents`, `worlds`, `runs` and `viz` export. Each name is imported on first use.
"""

from importlib import import_module
from typing import Any

__version__ = "0.2.0"

_PACKAGES = {n: import_module(f".{n}", __name__) for n in ("agents", "worlds", "runs", "viz")}
_HOMES = {name: package for package in _PACKAGES.values() for name in package.__all__}
__all__ = sorted(_HOMES)  # pyright: ignore[reportUnsupportedDunderAll]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_HOMES[name], name)


def __dir__() -> list[str]:
    return [*__all__, *_PACKAGES, "__version__"]
