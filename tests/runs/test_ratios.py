"""A network's ratios are totals over totals."""

import numpy as np
import pytest
from scipy import stats

from random_networks import random_network
from supplyshock import compare, load, optimize, replicate, run, sensitivity, sweep
from supplyshock.runs.ratios import Difference, Estimator, WeightedRows
from supplyshock.runs.statistics import RunningMoments
from supplyshock.worlds.base.engines import make_engine
from support import assert_near, estimate

LEVEL, FILL_RATE = "firms.shop.policy.level", "shop.demand_satisfied"
MEAN, SD = 2, 6


def lumpy(level=8, periods=20):
    shop = {
        "processing_time": 1,
        "demand": {"kind": "negative_binomial", "mean": MEAN, "sd": SD},
        "policy": {"kind": "base_stock", "level": level},
    }
    return load({"world": "network", "periods": periods, "warmup": 3, "firms": {"shop": shop}})


def fill_rate(level):
    """Every period opens with the level in stock, so it is E[min(D, level)] / E[D]."""
    demand = stats.nbinom(MEAN**2 / (SD**2 - MEAN), MEAN / SD**2)
    return demand.sf(np.arange(level)).sum() / MEAN


def estimated(values, weights, differences=()):
    estimator, tally = Estimator(values.shape[1], [0, 1], differences), RunningMoments()
    tally.add(*estimator.tallied(WeightedRows(values, weights)))
    return estimator.estimates(tally.total())


def test_errors_are_those_of_the_delta_method():
    rng = np.random.default_rng(0)
    wholes = rng.poisson(2, (500, 1)) + rng.poisson(0.5, (500, 2))
    parts = rng.binomial(wholes, [0.5, 0.8])
    ratios = parts / np.where(wholes, wholes, np.nan)
    values = np.column_stack([ratios, ratios[:, 1] - ratios[:, 0]])
    found = estimated(values, np.column_stack([wholes, np.ones(500)]), [Difference(2, 1, 0)])
    pooled = parts.sum(0) / wholes.sum(0)
    residuals = (parts - pooled * wholes) / wholes.mean(0)
    residuals = np.column_stack([residuals, residuals[:, 1] - residuals[:, 0]])
    np.testing.assert_allclose(found[:, 0], [*pooled, pooled[1] - pooled[0]])
    np.testing.assert_allclose(found[:, 1], stats.sem(residuals), rtol=2e-3)


def test_equal_denominators_give_the_plain_mean_and_interval():
    values, plain = np.random.default_rng(0).random((9, 2)), RunningMoments()
    plain.add(values)
    np.testing.assert_allclose(estimated(values, np.full((9, 2), 0.3)), plain.estimates())


@pytest.mark.parametrize("periods", [1, 20])
def test_the_fill_rate_of_lumpy_demand_is_exact_at_any_horizon(periods):
    result = replicate(lumpy(periods=periods), 4000)
    for agent in ("system", "shop"):
        assert_near(estimate(result, agent, "demand_satisfied"), fill_rate(8))
    runs = result.replications.query("agent == 'system'")
    assert runs["demand_satisfied"].mean() > fill_rate(8) + 0.05


def test_intervals_cover_the_exact_values_as_often_as_they_claim():
    levels = [make_engine(lumpy(level, 52)).replicate(1, range(40_000)) for level in (8, 12)]
    columns = lumpy().rules.metrics(lumpy())
    at = columns.index(("system", "demand_satisfied"))
    values = np.column_stack([each[:, at] for each in levels])
    values = np.column_stack([values, values[:, 1] - values[:, 0]])
    weights = np.repeat(levels[0][:, [len(columns)]], 3, axis=1)
    exact = np.array([fill_rate(8), fill_rate(12), fill_rate(12) - fill_rate(8)])
    found = np.array(
        [
            estimated(values[rows], weights[rows], [Difference(2, 1, 0)])
            for rows in np.split(np.arange(40_000), 400)
        ]
    )
    covered = ((found[..., 2] <= exact) & (exact <= found[..., 3])).mean(axis=0)
    np.testing.assert_allclose(covered, 0.95, atol=4 * (0.95 * 0.05 / 400) ** 0.5)


def test_every_experiment_gives_totals_over_totals():
    gain = fill_rate(14) - fill_rate(8)
    swept = sweep(lumpy(), {LEVEL: [14]}, 4000, metrics=[FILL_RATE])
    assert_near(swept.summary.iloc[0], fill_rate(14))
    gaps = compare([lumpy(), lumpy(14), lumpy()], 4000).differences
    higher, same = gaps.query("agent == 'shop' and metric == 'demand_satisfied'").to_dict("records")
    assert_near(higher, gain)
    assert (same["mean"], same["se"], same["clear"]) == (0, 0, False)
    effect = sensitivity(lumpy(), {LEVEL: (8, 14)}, FILL_RATE, 4000).factors.iloc[0]
    assert (effect["effect"], effect["effect_se"]) == pytest.approx((higher["mean"], higher["se"]))


def test_a_search_holds_a_plan_to_its_true_fill_rate():
    levels = list(range(4, 60, 8))
    wanted = (fill_rate(20) + fill_rate(28)) / 2
    found = optimize(
        lumpy(), {LEVEL: levels}, 4000, minimize="shop.on_hand", require=[f"{FILL_RATE}>={wanted}"]
    )
    assert found.best == {LEVEL: 28}


def test_a_precision_and_a_checkpoint_keep_the_denominators(tmp_path):
    first, resumed = (
        replicate(lumpy(), precision=f"{FILL_RATE}=0.01", checkpoint=tmp_path) for _ in range(2)
    )
    row = estimate(first, "shop", "demand_satisfied")
    assert_near(row, fill_rate(8))
    assert 0.008 < row["high"] - row["mean"] <= 0.01
    assert first.summary.equals(resumed.summary)


def test_a_bands_mean_is_the_periods_total_over_its_total():
    bands = run(lumpy(), replicate(lumpy(), 1000)).bands
    means = bands.query("variable == 'demand_satisfied'")["mean"]
    assert_near({"mean": means.mean(), "se": means.sem()}, fill_rate(8))
    assert "demand" not in set(bands["variable"])


@pytest.mark.parametrize("scenario", [lumpy(), load("japan-2011")])
def test_no_interval_of_a_share_leaves_its_range(scenario):
    results = [replicate(scenario, 2, seed=seed) for seed in range(8)]
    shares = np.vstack(
        [each.summary.query("metric == 'demand_satisfied'")[["low", "high"]] for each in results]
    )
    assert (np.nanmin(shares), np.nanmax(shares)) == (0, 1)


def test_a_sweep_spells_out_an_interval_that_is_cut_short():
    cells = sweep(lumpy(), {LEVEL: range(2, 60, 4)}, 3, metrics=[FILL_RATE]).display_tables()[0]
    assert any(cell.endswith("to 100%)") for cell in cells.table.iloc[:, 1])


@pytest.mark.filterwarnings("ignore::supplyshock.InputWarning")
@pytest.mark.parametrize("seed", range(20))
def test_a_ratio_is_undefined_just_where_it_has_no_denominator(seed):
    scenario = load(random_network(seed))
    columns, (row,) = scenario.rules.metrics(scenario), make_engine(scenario).replicate(0, range(1))
    ratios = [at for at, each in enumerate(columns) if each.metric in scenario.rules.ratios]
    np.testing.assert_array_equal(np.isnan(row[ratios]), row[len(columns) :] <= 1e-9)
