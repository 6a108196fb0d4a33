# ruff: noqa: F403
from . import agents as agents, runs as runs, viz as viz, worlds as worlds
from .agents import *
from .runs import *
from .viz import *
from .worlds import *

__version__: str
