from .experiments.compare import Comparison as Comparison, compare as compare
from .experiments.optimize import Optimum as Optimum, optimize as optimize
from .experiments.quick_path import quick_path as quick_path
from .experiments.replicate import Replications as Replications, replicate as replicate
from .experiments.run import Run as Run, run as run
from .experiments.sample_path import SamplePath as SamplePath, sample_path as sample_path
from .experiments.sensitivity import (
    Sensitivity as Sensitivity,
    SobolIndices as SobolIndices,
    Tornado as Tornado,
    sensitivity as sensitivity,
)
from .experiments.solve import Solved as Solved, solve as solve
from .experiments.sweep import Sweep as Sweep, sweep as sweep
from .experiments.sweep_solutions import (
    SolvedSweep as SolvedSweep,
    sweep_solutions as sweep_solutions,
)
from .papers.reproduce import Reproduction as Reproduction, reproduce as reproduce
from .resilience.harden import harden as harden
from .resilience.plan import Hardening as Hardening
from .resilience.stress import StressTest as StressTest, stress as stress
from .storage import Results as Results, load_results as load_results, save as save
