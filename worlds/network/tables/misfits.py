"""Cells that their keys cannot take, under headers that may be a person's own."""

from typing import Any

from pydantic import ValidationError

from ....core.errors import collected_warnings
from ...base.origin import Origin
from ...inputs.asides import is_number
from ...inputs.paths import Document, format_path
from ...inputs.specs import Spec
from .draft import Row, without_idle_outage


class Misfits:
    """Finds them in the rows of one table, such as an `on_hand` of -5 or a `priority` of Low."""

    def __init__(self, spec: type[Spec], source: Origin) -> None:
        self._spec, self._source = spec, source
        self._faults: dict[str, str | None] = {}

    def drop(self, row: Row) -> None:
        """Take them out of a row, with a warning."""
        for key, value in list(without_idle_outage(row.keys).items()):
            if key in row.sheet.doubtful_keys and not _is_surely_meant(key, value):
                if (cell := repr((key, value))) not in self._faults:
                    self._faults[cell] = self._fault({key: value})
                if fault := self._faults[cell]:
                    row.sheet.ignore(row.place(key), key, fault)
                    del row.keys[key]

    def _fault(self, keys: Document) -> str | None:
        reading, folder = self._source.reading, self._source.folder
        context = {"document": {"time_unit": reading.time_unit}, "folder": folder}
        try:
            with collected_warnings(quiet=True):  # They are given when the scenario is checked.
                self._spec.model_validate(keys, context=context | {"reading": reading})
        except ValidationError as error:
            first = error.errors()[0]
            return f"{format_path(first['loc'][1:])} {first['msg']}".strip()
        return None


def _is_surely_meant(key: str, value: Any) -> bool:
    """A time such as "2 weeks" is converted or refused, and a service level may be in percent."""
    has_unit = isinstance(value, str) and value[0].isdigit()
    return has_unit or (key == "service_level" and is_number(value))
