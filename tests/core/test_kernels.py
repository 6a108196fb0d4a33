"""The kernel cache, tried on a kernel that is small enough to compile many times."""

import importlib
import sys

import numba
import pytest

RULES = """
from supplyshock.core.compiling import rule

FACTOR = {factor}

@rule
def scaled(units):
    return units * FACTOR
"""

KERNEL = """
from supplyshock.core.kernels import compiled
from tiny_rules import scaled

@compiled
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


def test_an_unchanged_kernel_comes_from_the_cache(kernel_with):
    assert kernel_with(2)(10) == 20
    again = kernel_with(2)
    assert again(10) == 20
    assert (len(again.stats.cache_hits), len(again.stats.cache_misses)) == (1, 0)


def test_an_edit_to_a_rule_in_another_file_gives_no_stale_answer(
    kernel_with, tmp_path, monkeypatch
):
    monkeypatch.setattr("supplyshock.core.kernels._BUILDS_KEPT", 1)
    assert [kernel_with(factor)(10) for factor in (2, 3)] == [20, 30]
    assert len(list(tmp_path.glob("__pycache__/*.nbi"))) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no variable for the user's cache")
def test_a_kernel_runs_where_no_cache_can_be_written(kernel_with, tmp_path, monkeypatch):
    # A file in the folder's place stops even root, whom permissions do not.
    blocker = tmp_path / "__pycache__"
    blocker.touch()
    monkeypatch.setenv("HOME", str(blocker))
    monkeypatch.setenv("XDG_CACHE_HOME", str(blocker))
    kernel = kernel_with(2)
    assert kernel(10) == 20
    assert kernel.stats.cache_path is None


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_built_again(kernel_with, tmp_path, suffix):
    kernel_with(2)(10)
    (file,) = tmp_path.glob(f"__pycache__/*.{suffix}")
    file.write_bytes(file.read_bytes()[:40])
    assert kernel_with(2)(10) == 20
    mended = kernel_with(2)
    assert (mended(10), len(mended.stats.cache_hits)) == (20, 1)


def test_a_build_that_was_filed_under_another_signature_is_not_used(kernel_with, tmp_path):
    kernel = kernel_with(2)
    assert (kernel(10), kernel(0.25)) == (20, 0.5)
    whole, real = sorted(tmp_path.glob("__pycache__/*.nbc"))
    real.write_bytes(whole.read_bytes())
    assert kernel_with(2)(0.25) == 0.5
