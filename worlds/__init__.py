"""Where agents act: scenarios, and the four worlds that run them."""

from .catalog import examples
from .inputs.errors import InputError, InputWarning
from .loading import from_graph, from_tables, load
from .scenario import Scenario
from .schema import json_schema
from .starting import convert

__all__ = [
    "InputError",
    "InputWarning",
    "Scenario",
    "convert",
    "examples",
    "from_graph",
    "from_tables",
    "json_schema",
    "load",
]
