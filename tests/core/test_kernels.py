"""The kernel cache, tried on a kernel that is small enough to compile many times."""

import importlib
import sys

import numba
import pytest

RULES = """
from supplyshock.core.compiling import on_demand, rule

FACTOR = {factor}

@on_demand
def negated(units) -> int:
    return -units

@on_demand
def broken(units) -> int:
    return units.no_such_field

@rule
def scaled(units):
    return units * FACTOR if units > 0 else negated(units) if units else broken(units)
"""

KERNEL = """
from supplyshock.core.kernels import kernel
from tiny_rules import scaled

@kernel
def total(units):
    return scaled(units)
"""


@pytest.fixture
def kernel_with(tmp_path, monkeypatch):
    """Writes the rule with some factor, and loads the kernel as a new process would."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    (tmp_path / "tiny_kernel.py").write_text(KERNEL)

    def forget():
        sys.modules.pop("tiny_rules", None)
        sys.modules.pop("tiny_kernel", None)
        importlib.invalidate_caches()

    def load(factor):
        (tmp_path / "tiny_rules.py").write_text(RULES.format(factor=factor))
        forget()
        return importlib.import_module("tiny_kernel").total

    yield load
    forget()


def builds(folder):
    return {file: file.stat().st_mtime_ns for file in folder.glob("__pycache__/*.nbc")}


def test_an_unchanged_kernel_comes_from_the_cache(kernel_with, tmp_path):
    assert kernel_with(2)(10) == 20
    first = builds(tmp_path)
    assert kernel_with(2)(10) == 20
    assert builds(tmp_path) == first != {}


def test_an_edit_to_a_rule_in_another_file_gives_no_stale_answer(
    kernel_with, tmp_path, monkeypatch
):
    monkeypatch.setattr("supplyshock.core.native.cache._BUILDS_KEPT", 1)
    assert [kernel_with(factor)(10) for factor in (2, 3)] == [20, 30]
    assert len(list(tmp_path.glob("__pycache__/*.nbi"))) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no variable for the user's cache")
def test_a_kernel_runs_where_no_cache_can_be_written(kernel_with, tmp_path, monkeypatch):
    # A file in the folder's place stops even root, whom permissions do not.
    blocker = tmp_path / "__pycache__"
    blocker.touch()
    monkeypatch.setenv("HOME", str(blocker))
    monkeypatch.setenv("XDG_CACHE_HOME", str(blocker))
    assert kernel_with(2)(10) == 20


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_built_again(kernel_with, tmp_path, suffix):
    kernel_with(2)(10)
    (file,) = tmp_path.glob(f"__pycache__/*.{suffix}")
    file.write_bytes(file.read_bytes()[:40])
    assert kernel_with(2)(10) == 20
    mended = builds(tmp_path)
    assert kernel_with(2)(10) == 20
    assert builds(tmp_path) == mended


def test_each_signature_has_a_build_of_its_own(kernel_with):
    kernel = kernel_with(2)
    assert (kernel(10), kernel(0.25)) == (20, 0.5)
    assert kernel_with(2)(0.25) == 0.5


def test_a_rule_on_demand_is_compiled_only_when_it_is_reached(kernel_with, tmp_path):
    kernel = kernel_with(2)
    assert kernel(10) == 20
    assert not list(tmp_path.glob("__pycache__/*negated*.nbi"))
    assert kernel(-10) == 10
    assert list(tmp_path.glob("__pycache__/*negated*.nbi"))


def test_a_failure_to_compile_on_demand_reaches_the_caller(kernel_with):
    with pytest.raises(numba.TypingError, match="no_such_field"):
        kernel_with(2)(0)
