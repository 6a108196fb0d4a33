from .base.catalog import examples as examples
from .base.scenario import Scenario as Scenario
from .inputs import InputError as InputError, InputWarning as InputWarning
from .loading.load import from_graph as from_graph, from_tables as from_tables, load as load
from .loading.schema import json_schema as json_schema
from .loading.templates import convert as convert
