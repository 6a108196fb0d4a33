"""Helpers that tests share."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

from supplyshock.cli.app import app
from supplyshock.runs import reproduce
from supplyshock.worlds import InputError, load
from supplyshock.worlds.base.engines import make_engine


def command(*arguments):
    """Run the command line in this process. A traceback fails the test."""
    return CliRunner().invoke(app, [str(each) for each in arguments], catch_exceptions=False)


def command_json(*arguments):
    result = command(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def refusal(scenario, values=None):
    """The message with which a scenario is refused."""
    with pytest.raises(InputError) as error:
        load(scenario, values)
    return str(error.value)


def estimate(result, agent, metric):
    """The row of a summary, with its `mean` and `se`."""
    return result.summary.set_index(["agent", "metric"]).loc[(agent, metric)]


def assert_near(row, expected, errors=4, rounding=0.0):
    """A simulated mean lies within some standard errors, plus rounding, of the expected value."""
    assert abs(row["mean"] - expected) <= errors * row["se"] + rounding + 1e-9, (row, expected)


def assert_engines_agree(scenario, seed=0, replications=2, periods=8):
    """Both engines give the same metrics and the same series, to the last bit."""
    mesa, fast = make_engine(scenario, "mesa"), make_engine(scenario, "fast")
    numbers = range(replications)
    np.testing.assert_array_equal(mesa.replicate(seed, numbers), fast.replicate(seed, numbers))
    np.testing.assert_array_equal(
        mesa.trace(seed, numbers, periods), fast.trace(seed, numbers, periods)
    )


def reduced_rows(paper):
    """The rows of a paper's study at its reduced size, by item."""
    rows = [row for part in reproduce(paper, size="reduced").parts for row in part.rows]
    assert len({row.item for row in rows}) == len(rows)
    return {row.item: row for row in rows}


def with_verdict(rows, verdict):
    return {item for item, row in rows.items() if row.verdict == verdict}
