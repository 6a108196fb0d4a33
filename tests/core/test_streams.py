"""The random stream. Stored results can be repeated only while it stays as it is."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from supplyshock.core.streams import run_key, stream, uniform

BITS = 2**64
GOLDEN = 0x9E3779B97F4A7C15
COUNT = 20_000


def mix(bits):
    """The output function of SplitMix64 (Steele, Lea and Flood 2014), in unbounded integers."""
    bits %= BITS
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % BITS
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % BITS
    return bits ^ bits >> 31


def twin(seed, replication, own, index):
    def child(key, number):
        return mix(mix((number + 1) * GOLDEN) ^ key % BITS)

    bits = child(child(child(0, seed), replication) ^ own % BITS, index)
    return (bits % 2**52 + 0.5) / 2**52


def number(seed=0, replication=0, name="mill", purpose="demand", index=1):
    return uniform(run_key(seed, replication) ^ stream(name, purpose), index)


def test_the_twin_gives_the_known_outputs_of_splitmix64():
    assert [mix(GOLDEN), mix(2 * GOLDEN)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


def test_compiled_draws_equal_those_of_the_twin():
    cases = product([0, 1, 2**63 - 1], [0, 7, 10**8], ["mill", "東京", "b"], [-100, -1, 0, 10**7])
    for seed, replication, name, index in cases:
        expected = twin(seed, replication, stream(name, "demand"), index)
        assert number(seed, replication, name, index=index) == expected


def test_the_stream_is_pinned():
    assert stream("mill", "demand") == -1635486287050346331
    assert stream("東京", "disruption") == -3605144450464866967
    assert number() == 0.4239934209919035
    assert number(seed=2011, replication=9999, index=-3) == 0.7701426640015462


def test_a_name_and_a_purpose_do_not_run_together():
    assert len({stream("ab", "c"), stream("a", "bc"), stream("c", "ab"), stream("Ab", "c")}) == 4


def test_a_seed_and_a_replication_are_not_interchangeable():
    assert len({run_key(seed, n) for seed in range(100) for n in range(100)}) == 100 * 100


def assert_independent_uniforms(first, second):
    cells, *_ = np.histogram2d(first, second, bins=10, range=[[0, 1], [0, 1]])
    assert stats.chisquare(cells.ravel()).pvalue > 1e-4
    # A correlation of independent samples has a standard error of 1/√n. Allow four.
    assert abs(np.corrcoef(first, second)[0, 1]) < 4 / len(first) ** 0.5


@pytest.mark.parametrize("part", ["seed", "replication", "name", "index"])
def test_successive_values_of_one_part_give_independent_numbers(part):
    numbers = [number(**{part: str(n) if part == "name" else n}) for n in range(COUNT)]
    assert stats.kstest(numbers, "uniform").pvalue > 1e-4
    assert_independent_uniforms(numbers[::2], numbers[1::2])


@pytest.mark.parametrize("lag", [0, 1])
@pytest.mark.parametrize(
    "other", [{"seed": 1}, {"replication": 1}, {"name": "milk"}, {"purpose": "disruption"}], ids=str
)
def test_streams_that_differ_in_one_part_are_independent(other, lag):
    indices = range(COUNT // 4)
    assert_independent_uniforms(
        [number(index=n) for n in indices], [number(**other, index=n + lag) for n in indices]
    )
