"""Experiments on scenarios, and their results."""

from .experiments.comparing import Comparison, compare
from .experiments.optimizing import Optimum, optimize
from .experiments.sensitivities import Sensitivity, SobolIndices, Tornado, sensitivity
from .experiments.solved_sweeps import SolvedSweep, sweep_solutions
from .experiments.sweeping import Sweep, sweep
from .papers.reproduction import Reproduction, reproduce
from .paths import SamplePath, sample_path
from .replications import Replications, replicate
from .resilience.hardened import Hardening
from .resilience.hardening import harden
from .resilience.stressing import StressTest, stress
from .running import Run, run
from .solving import Solved, solve
from .storage import Results, load_results, save

__all__ = [
    "Comparison",
    "Hardening",
    "Optimum",
    "Replications",
    "Reproduction",
    "Results",
    "Run",
    "SamplePath",
    "Sensitivity",
    "SobolIndices",
    "Solved",
    "SolvedSweep",
    "StressTest",
    "Sweep",
    "Tornado",
    "compare",
    "harden",
    "load_results",
    "optimize",
    "replicate",
    "reproduce",
    "run",
    "sample_path",
    "save",
    "sensitivity",
    "solve",
    "stress",
    "sweep",
    "sweep_solutions",
]
