"""Where agents act: scenarios, and the four worlds that run them."""

from .catalog import examples
from .inputs.errors import InputError, InputWarning
from .loading import load
from .scenario import Scenario

__all__ = ["InputError", "InputWarning", "Scenario", "examples", "load"]
