import pytest
from scipy.stats import norm

from small_market import REOPEN, STOCK, market, uptime
from supplyshock.runs import optimize, replicate
from supplyshock.runs.experiments.factors import Span, levels_of
from supplyshock.runs.experiments.search import Search
from supplyshock.worlds import InputError, InputWarning, load

LEVEL = "firms.store.policy.level"


def test_a_newsvendor_comes_within_one_percent_of_its_least_cost():
    store = {
        "processing_time": 1,
        "demand": {"kind": "normal", "mean": 100, "sd": 20},
        "holding_cost": 1,
        "stockout_cost": 9,
    }
    scenario = load({"world": "network", "periods": 1000, "warmup": 2, "firms": {"store": store}})

    def cost(level):
        z = (level - 100) / 20
        return 20 * (z + 10 * (norm.pdf(z) - z * norm.sf(z)))

    best = optimize(scenario, {LEVEL: (0, 300)}, 10, minimize="system.cost").best
    assert cost(best[LEVEL]) < 1.01 * cost(norm.ppf(0.9, 100, 20))


def test_snyder_and_shens_study_4_comes_within_one_percent_of_its_least_cost():
    outages = {"kind": "markov", "fail_prob": 0.05, "repair_prob": 0.5}
    scenario = load(
        {
            "world": "network",
            "periods": 2000,
            "warmup": 20,
            "suppliers": {
                "source": {"processing_time": 1, "holding_cost": 1},
                "middle": {"suppliers": ["source"], "disruption": outages},
            },
            "firms": {
                "store": {
                    "suppliers": ["middle"],
                    "demand": 20,
                    "holding_cost": 2,
                    "stockout_cost": 50,
                }
            },
        }
    )

    def cost(level):
        """In the nth period of an outage, the store has waited for n + 1 periods of demand."""
        chances = [10 / 11] + [0.5**n / 11 for n in range(1, 60)]
        left = [level - 20 * (n + 1) for n in range(60)]
        return sum(p * max(2 * units, -50 * units) for p, units in zip(chances, left, strict=True))

    assert min(map(cost, range(200))) == pytest.approx(120)
    best = optimize(scenario, {LEVEL: (0, 200)}, 20, minimize="system.cost").best
    assert cost(best[LEVEL]) < 1.01 * 120


@pytest.mark.parametrize(
    "factor", [Span(0, 100), levels_of("x", range(101))], ids=["span", "steps"]
)
def test_the_search_follows_a_slanted_valley_within_its_budget(factor):
    tried = []

    def score(points):
        tried.extend((point["x"], point["y"]) for point in points)
        return [1 + abs(p["x"] + p["y"] - 90) + (p["x"] - 30) ** 2 / 20 for p in points]

    best = Search({"x": factor, "y": factor}, score, 500).best(seed=0)
    assert len(set(tried)) == len(tried) <= 500
    assert score([best])[0] < 1.01


def test_a_requirement_binds_and_the_winner_is_judged_on_fresh_numbers():
    require = [f"mill.demand_satisfied>={uptime(0.35)}"]
    levels = {REOPEN: [0.1, 0.2, 0.3, 0.4, 0.5]}
    result = optimize(market(), levels, 2000, minimize="shop.profit", require=require)
    assert (result.best, result.feasible) == ({REOPEN: 0.4}, True)
    assert list(result.trials["feasible"]) == [False, False, False, True, True]
    assert result.fresh_seed != result.seed
    assert result.summary.equals(
        replicate(market(result.best), 2000, seed=result.fresh_seed).summary
    )


def test_a_requirement_that_cannot_be_met_is_said_to_be_missed():
    require = "mill.demand_satisfied>=99%"
    result = optimize(market(), {REOPEN: [0.1, 0.5]}, maximize="profit", require=require)
    assert (result.best, result.feasible) == ({REOPEN: 0.5}, False)
    assert result.findings()[0].startswith("None of 2 points")


def test_points_that_are_not_valid_are_passed_over():
    with pytest.warns(InputWarning, match="2 points were not valid"):
        result = optimize(market(), {REOPEN: [0.5, 2], STOCK: [0, 50]}, maximize="profit")
    assert result.best == {REOPEN: 0.5, STOCK: 50}


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({STOCK: (0, 5)}, {}, "either --minimize or --maximize"),
        ({STOCK: (0, 5)}, {"maximize": "profit", "require": ["profit=3"]}, "METRIC>=X"),
        ({REOPEN: (0.1, 2)}, {"maximize": "profit"}, "reopen_prob: is 2"),
        ({STOCK: (0, 5), "firms.shop.prise": (0, 1)}, {"maximize": "profit"}, 'mean "price"'),
    ],
)
def test_bad_input_is_refused(vary, options, message):
    with pytest.raises(InputError, match=message):
        optimize(market(), vary, **options)
