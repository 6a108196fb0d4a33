"""Times with a unit, such as "2 weeks" or "10 d", as periods of the scenario's `time_unit`."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, get_args

from pydantic import BeforeValidator, ValidationInfo

from ...core.errors import shown, warn
from .distributions import Distribution
from .specs import Period, Periods
from .units import TimeUnit, periods_in, unit_named

_TIME = re.compile(r"\s*(\d{1,30}\.?\d{0,30}|\.\d{1,30})\s*([^\W\d_]+)\.?\s*")
# The keys of a distribution that are measured in its own unit.
MEASURED = ("mean", "sd", "low", "high", "mode", "values")


def in_periods(time: Any, time_unit: str | None) -> Any:
    """A time with a unit as a number of periods. Any other value is given back as it is.

    Raises `ValueError`, with the whole message, if the unit cannot be converted.
    """
    match = _TIME.fullmatch(time) if isinstance(time, str) else None
    if not match:
        return time
    if not (unit := unit_named(match[2])):
        raise ValueError(f"is {shown(time)}. Give the time in days, weeks, months or years.")
    if time_unit not in get_args(TimeUnit):
        mend = 'Set time_unit to "day", "week" or "month", or give a bare number of periods.'
        raise ValueError(f"is {shown(time)}, but the scenario has no time_unit. {mend}")
    return round(float(match[1]) * periods_in(unit, str(time_unit)), 12)


def in_whole_periods(time: Any, time_unit: str | None, place: object) -> Any:
    """Like `in_periods`, to the nearest whole period. More than slight rounding is reported."""
    periods = in_periods(time, time_unit)
    if periods is time or not math.isfinite(periods):
        return periods
    whole = max(math.floor(periods + 0.5), int(periods > 0))
    if abs(whole - periods) > 0.02 * periods:
        warn(place, f"{shown(time)} is {periods:.3g} {time_unit}s, and is taken as {whole}.")
    return whole


class Timed(BeforeValidator):
    """Marks a key as a time, and converts its unit. Tables look for the mark."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {
            "anyOf": [handler(schema), {"type": "string", "pattern": r"^ *[0-9.]+ *[^0-9 ]+ *$"}]
        }


def _time_unit(info: ValidationInfo) -> str | None:
    return (info.context or {}).get("document", {}).get("time_unit")


def _real(value: Any, info: ValidationInfo) -> Any:
    if isinstance(value, Mapping):
        return {k: _real(each, info) if k in MEASURED else each for k, each in value.items()}
    if isinstance(value, list):
        return [_real(each, info) for each in value]
    return in_periods(value, _time_unit(info))


def _whole(value: Any, info: ValidationInfo) -> Any:
    return in_whole_periods(value, _time_unit(info), info.field_name)


REAL_TIME, WHOLE_TIME = Timed(_real), Timed(_whole)

Time = Annotated[Distribution, REAL_TIME]
"""A time that may be fractional or random."""
Duration = Annotated[Period, WHOLE_TIME]
"""A whole number of periods, from 1."""
Wait = Annotated[Periods, WHOLE_TIME]
"""A whole number of periods, from 0."""


def is_time(value: Any) -> bool:
    """Whether a value is a number with a unit of time."""
    match = _TIME.fullmatch(value) if isinstance(value, str) else None
    return bool(match and unit_named(match[2]))
