"""Reading and checking what users give us."""

from ...core.errors import InputError as InputError, InputWarning as InputWarning
