"""Times with a unit among the values of an experiment, such as `1w:6w:1w`, as periods."""

from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from numbers import Real
from typing import Any

from ...core.errors import collected_warnings
from ...worlds import InputError, Scenario
from ...worlds.inputs.times import in_periods, is_time
from ...worlds.loading.load import check_loaded
from .factors import Span, TimeRange, steps_of
from .points import check_size


def in_scenario_periods(scenario: Scenario, vary: Any) -> Any:
    """What a caller wants varied, with times as numbers, which can be ordered and drawn."""
    check_loaded(scenario)
    if not isinstance(vary, Mapping):
        return vary
    if "time_unit" in vary:  # Each point then converts its own times.
        if ranged := [path for path, given in vary.items() if isinstance(given, TimeRange)]:
            raise InputError.at(ranged[0], "has a range, but time_unit varies. List its values.")
        return vary
    return {path: _factor(scenario, path, given) for path, given in vary.items()}


def time_unit_at(scenario: Scenario, path: str, value: Any) -> str:
    """The unit of a path's value, such as "weeks", if it is a time and the scenario has one."""
    unit = f"{scenario.time_unit}s"
    if not scenario.time_unit or not isinstance(value, Real):
        return ""
    with suppress(InputError), collected_warnings(quiet=True):
        time = f"{value:f} {unit}"
        return "" if time in str(_read_as(scenario, path, time)) else unit
    return ""


def with_unit(scenario: Scenario, path: str, value: Any) -> str:
    """A path as a column or an axis is headed: "firms.shop.processing_time (weeks)"."""
    return f"{path} ({unit})" if (unit := time_unit_at(scenario, path, value)) else path


def _factor(scenario: Scenario, path: str, given: Any) -> Any:
    if isinstance(given, TimeRange):
        return _range(scenario, path, given)
    if type(given) in (list, tuple):
        return type(given)(_value(scenario, path, each) for each in given)
    return given


def _range(scenario: Scenario, path: str, given: TimeRange) -> Any:
    if not given.step:
        return Span(_value(scenario, path, given.low), _value(scenario, path, given.high))
    place = f"--vary {path}={given}"
    try:
        periods = [Decimal(str(in_periods(each, scenario.time_unit))) for each in given]
    except ValueError as error:
        raise InputError.at(place, str(error)) from None
    steps = steps_of(place, *periods)
    check_size(steps.size, place, "Take larger steps.")
    if all(each == int(each) for each in periods):
        _read_as(scenario, path, f"{periods[1]:f} {scenario.time_unit}s")  # It must be a time.
        return steps
    # A month is no whole number of weeks, so each value is rounded as its key would round it.
    return [_value(scenario, path, f"{round(each, 6):f} {scenario.time_unit}s") for each in steps]


def _value(scenario: Scenario, path: str, value: Any) -> Any:
    if not is_time(value):
        return value
    read = _read_as(scenario, path, value)
    if value in str(read):  # A title or a name, which only looks like a time.
        return value
    read = read if isinstance(read, int | float) else in_periods(value, scenario.time_unit)
    return int(read) if read == int(read) else read


def _read_as(scenario: Scenario, path: str, time: str) -> Any:
    """What the scenario makes of a time at a path. Only its key knows whether it takes one."""
    return next(iter(scenario.with_values({path: time}).values_at(path).values()), time)
