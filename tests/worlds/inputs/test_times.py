"""Times that carry a unit."""

import pytest

from supplyshock.worlds import InputError, InputWarning, load
from support import refusal


def shop(time_unit=None, **keys):
    units = {"time_unit": time_unit} if time_unit else {}
    return {"world": "network", **units, "warmup": 400, "firms": {"shop": {"demand": 1, **keys}}}


@pytest.mark.parametrize(
    ("time_unit", "time", "periods"),
    [
        ("day", "2 weeks", 14),
        ("day", "10 d", 10),
        ("day", "1 year", 365),
        ("week", "21 Days", 3),
        ("week", "6w", 6),
        ("week", "6 months", 26),
        ("month", "26 wks", 6),
        ("month", "73 days", 2.4),
    ],
)
def test_a_time_is_converted_to_periods(time_unit, time, periods):
    scenario = load(shop(time_unit, processing_time=time))
    assert scenario.firms["shop"].processing_time.expectation() == periods


def test_the_keys_of_a_distribution_carry_units_too():
    time = {"kind": "gamma", "mean": "2 weeks", "sd": "3 days"}
    read = load(shop("day", processing_time=time)).firms["shop"].processing_time
    assert (read.mean, read.sd) == (14, 3)


def test_a_unit_needs_a_time_unit_and_must_be_known():
    assert 'no time_unit. Set time_unit to "day"' in refusal(shop(processing_time="2 weeks"))
    assert "days, weeks, months or years" in refusal(shop("day", processing_time="2 moons"))


def test_a_whole_time_is_rounded_and_says_so():
    with pytest.warns(InputWarning, match='"45 days" is 6.43 weeks, and is taken as 6'):
        assert load(shop("week") | {"periods": "45 days"}).periods == 6


def test_an_argument_is_read_and_spoken_in_the_scenarios_unit():
    scenario = load(shop("week"), {"currency": "EUR"})
    assert [scenario.periods_of(time, "duration") for time in (3, "3", "21 days")] == [3, 3, 3]
    assert scenario.time_in_words(8) == "8 weeks"
    assert scenario.money_in_words(4008) == "4,008 EUR"
    with pytest.raises(InputError, match='duration: is "soon"'):
        scenario.periods_of("soon", "duration")
