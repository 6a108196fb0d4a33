from .experiments.compare import compare as compare
from .experiments.comparison import Comparison as Comparison
from .experiments.effects import (
    Sensitivity as Sensitivity,
    SobolIndices as SobolIndices,
    Tornado as Tornado,
)
from .experiments.optimize import optimize as optimize
from .experiments.optimum import Optimum as Optimum
from .experiments.quick_path import quick_path as quick_path
from .experiments.replicate import Replications as Replications, replicate as replicate
from .experiments.run import Run as Run, run as run
from .experiments.sample_path import SamplePath as SamplePath, sample_path as sample_path
from .experiments.sensitivity import sensitivity as sensitivity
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
from .results import Results as Results, load_results as load_results
from .storage import save as save
