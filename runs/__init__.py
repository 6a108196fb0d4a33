"""Experiments on scenarios, and their results."""

from .paths import SamplePath, sample_path
from .replications import Replications, replicate
from .running import Run, run
from .solving import Solved, solve

__all__ = [
    "Replications",
    "Run",
    "SamplePath",
    "Solved",
    "replicate",
    "run",
    "sample_path",
    "solve",
]
