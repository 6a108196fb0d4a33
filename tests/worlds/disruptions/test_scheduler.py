"""Every kind of disruption, played by the scheduler alone."""

import numpy as np
import pytest
from scipy import stats

from supplyshock.core.records import as_objects
from supplyshock.core.streams import run_key
from supplyshock.worlds import InputError, Scenario
from supplyshock.worlds.base.origin import Origin
from supplyshock.worlds.disruptions.build import build_scheduler
from supplyshock.worlds.disruptions.kinds import Disruption
from supplyshock.worlds.disruptions.scheduler import advance, freeze, impose, reopening, start
from supplyshock.worlds.inputs.specs import Spec

LONG = 30_000
MARKOV = {"kind": "markov", "fail_prob": 0.1, "repair_prob": 0.4}
THREAT = {"kind": "threat", "transitions": [[0.8, 0.15], [0.2, 0.5]], "repair": [0.3, 0.1]}
CYCLE = {"kind": "cycle", "up": {"kind": "poisson", "mean": 5}, "down": 2}


class Site(Spec):
    disruption: Disruption | None = None


class Sites(Scenario):
    """The least scenario that a scheduler can be built from."""

    suppliers: dict[str, Site]


def sites(events=None, **disruptions):
    suppliers = {name: {"disruption": each} for name, each in disruptions.items()}
    return Sites.checked({"world": "", "suppliers": suppliers, "events": events or {}}, Origin())


def scheduler_of(scenario, **options):
    return as_objects(build_scheduler(scenario.disruptions(), list(scenario.suppliers), **options))


def play(scheduler, periods, first=1, replication=0):
    """Each agent's state from period `first`: its threat level, or -1 while it is down."""
    run, states = run_key(0, replication), []
    start(scheduler, run, first)
    for period in range(first, periods + 1):
        advance(scheduler, run, float(period))
        states.append([-1 if status.down else status.level for status in scheduler.statuses])
    return np.array(states).T


def picture(disruption, periods=10, first=1):
    """One character for each period, with # for down."""
    return drawn(play(scheduler_of(sites(mill=disruption)), periods, first)[0])


def drawn(states):
    return "".join("#" if state < 0 else "." for state in states)


def scripted(*down):
    return {"kind": "scripted", "down": list(down)}


def assert_share(outcomes, prob):
    """The share of true outcomes is within four standard errors of a probability."""
    assert abs(np.mean(outcomes) - prob) <= 4 * (prob * (1 - prob) / len(outcomes)) ** 0.5


@pytest.mark.parametrize(
    ("disruption", "expected"),
    [
        (None, ".........."),
        (scripted(), ".........."),
        (scripted(1, [4, 6], 10), "#..###...#"),
        (scripted([5, 8], 2, [3, 3], [6, 7], 9, 2), ".##.#####."),
        ({"kind": "closure", "lasts": 3}, "###......."),
        ({"kind": "closure", "start": 4, "lasts": 2, "reopen_prob": 0.001}, "...##....."),
        ({"kind": "closure", "start": 2, "reopen_prob": 1}, ".#........"),
        ({"kind": "markov", "fail_prob": 0, "repair_prob": 0.5}, ".........."),
        ({"kind": "markov", "fail_prob": 1, "repair_prob": 1}, ".#.#.#.#.#"),
        ({"kind": "cycle", "up": 3, "down": 2}, "...##...##"),
        ({"kind": "cycle", "up": 2.5, "down": 1.4}, "...#...#.."),
        ({"kind": "cycle", "up": 0, "down": 0.2}, ".#.#.#.#.#"),
        ({"kind": "cycle", "up": 1, "down": {"kind": "series", "values": [3, 1]}}, ".###.#.###"),
        ({"kind": "threat", "transitions": [[0, 1], [0, 0]], "repair": [1, 0]}, "..#..#..#."),
    ],
    ids=str,
)
def test_a_disruption_without_chance_is_down_when_it_says(disruption, expected):
    assert picture(disruption) == expected


@pytest.mark.parametrize(
    ("disruption", "expected"),
    [
        (scripted(1, 3), "...#.#."),
        ({"kind": "closure", "lasts": 2}, "...##.."),
        ({"kind": "cycle", "up": 1, "down": 3}, ".###.##"),
        ({"kind": "markov", "fail_prob": 1, "repair_prob": 1}, ".#.#.#."),
        ({"kind": "threat", "transitions": [[0, 1], [0, 0]], "repair": [1, 0]}, "..#..#."),
    ],
    ids=str,
)
def test_random_processes_start_with_the_warm_up_and_dated_ones_in_period_1(disruption, expected):
    assert picture(disruption, periods=4, first=-2) == expected


def test_spells_may_keep_their_real_lengths():
    scheduler = scheduler_of(sites(mill={"kind": "cycle", "up": 2.5, "down": 0.25}), whole=False)
    start(scheduler, 0, 1)
    seen = []
    for time in (3.49, 3.5, 3.74, 3.75, 6.3):
        advance(scheduler, 0, time)
        seen.append(scheduler.statuses[0].down)
    assert seen == [False, True, True, False, True]


@pytest.mark.parametrize(("prob", "growth"), [(0.2, 0), (0.2, 1e-9), (0.08, 0.02), (0.01, 0.5)])
def test_a_closure_ends_with_the_chance_that_its_agent_believes(prob, growth):
    closure = {"kind": "closure", "start": 3, "reopen_prob": prob, "growth": growth}
    scheduler, lengths = scheduler_of(sites(mill=closure)), []
    for replication in range(10_000):
        run = run_key(0, replication)
        start(scheduler, run, 1)
        advance(scheduler, run, 3.0)
        lengths.append(scheduler.processes[0].ends - 3)
    lengths = np.array(lengths)
    for closed_before in range(5):
        chance = 1 - (1 - prob) * np.exp(-growth * closed_before)
        assert_share(lengths[lengths > closed_before] == closed_before + 1, chance)
        assert reopening(scheduler, 0, 3 + closed_before) == pytest.approx((chance, growth))


@pytest.mark.parametrize(
    ("disruption", "period", "belief"),
    [
        ({"kind": "closure", "lasts": 9, "reopen_prob": 0.3}, 9, 0.3),
        ({"kind": "closure", "lasts": 4}, 1, 1 / 4),
        (scripted(1, [3, 7]), 4, 1 / 5),
        ({"kind": "markov", "fail_prob": 1, "repair_prob": 0.4}, 2, 0.4),
        ({"kind": "cycle", "up": 1, "down": {"kind": "uniform", "low": 2, "high": 8}}, 2, 1 / 5),
        ({"kind": "threat", "transitions": [[0]], "repair": [0.25]}, 2, 0.25),
    ],
    ids=str,
)
def test_an_agent_believes_in_a_chance_of_one_over_the_mean_outage(disruption, period, belief):
    scheduler = scheduler_of(sites(mill=disruption))
    play(scheduler, period)
    assert reopening(scheduler, 0, period) == pytest.approx((belief, 0))


def test_a_markov_disruption_fails_and_is_repaired_with_its_chances_and_no_memory():
    down = play(scheduler_of(sites(mill=MARKOV)), LONG)[0] < 0
    before, now, following = down[:-2], down[1:-1], down[2:]
    for earlier in (before, ~before):
        assert_share(following[~now & earlier], 0.1)
        assert_share(~following[now & earlier], 0.4)


def test_a_cycle_draws_each_spell_afresh():
    lengths = {"kind": "discrete", "values": [1, 4], "probs": [0.3, 0.7]}
    cycle = {"kind": "cycle", "up": lengths, "down": lengths}
    states = play(scheduler_of(sites(mill=cycle)), LONG)[0]
    spells = np.diff(np.flatnonzero(np.diff(states)))
    assert set(spells) == {1, 4}
    for last in (1, 4):
        assert_share(spells[1:][spells[:-1] == last] == 1, 0.3)


def test_a_threat_follows_its_matrix_from_its_start_level():
    states = play(scheduler_of(sites(mill=THREAT | {"start_level": 2})), LONG)[0]
    assert states[0] == 2
    rows = {1: [0.8, 0.15, 0.05], 2: [0.2, 0.5, 0.3], -1: [0.3, 0.1, 0.6]}
    for state, row in rows.items():
        for following, prob in zip(rows, row, strict=True):
            assert_share(states[1:][states[:-1] == state] == following, prob)


def test_a_repair_may_depend_on_the_level_failed_from_and_on_the_age():
    # From level 1 an outage lasts three periods and ends at level 2. From level 2 it lasts at
    # least two, and the last age then repeats.
    repair = [[[0, 0], [0, 0], [0, 1]], [[0, 0], [0.5, 0]]]
    threat = {"kind": "threat", "transitions": [[0, 0], [0, 0]], "repair": repair}
    states = play(scheduler_of(sites(mill=threat)), 10_000)[0]
    up = np.flatnonzero(states > 0)
    assert list(states[up[:6]]) == [1, 2, 1, 2, 1, 2]
    outages = np.diff(up) - 1
    assert set(outages[::2]) == {3}
    assert outages[1::2].min() == 2
    assert_share(outages[1::2] == 2, 0.5)
    assert_share(outages[1::2] == 4, 0.125)


def test_an_event_closes_all_that_it_hits_and_overlaps_are_a_union():
    events = {
        "quake": {"disruption": scripted([3, 6]), "hits": ["Taiwan*", "TaiwanA"]},
        "strike": {"disruption": scripted([6, 8]), "hits": ["TaiwanB", "port"]},
    }
    scenario = sites(events, TaiwanA=scripted([1, 4], 10), TaiwanB=None, port=None, taiwan=None)
    assert [drawn(states) for states in play(scheduler_of(scenario), 10)] == [
        "######...#",
        "..######..",
        ".....###..",
        "..........",
    ]


def test_a_name_that_looks_like_a_pattern_hits_only_its_agent():
    events = {"fire": {"disruption": scripted(1), "hits": ["plant[1]"]}}
    scenario = sites(events, **{"plant[1]": None, "plant1": None})
    assert list(play(scheduler_of(scenario), 1)[:, 0]) == [-1, 0]


def test_of_overlapping_outages_an_agent_minds_the_one_least_likely_to_end():
    events = {"quake": {"disruption": scripted([2, 3]), "hits": ["mill"]}}
    scheduler = scheduler_of(sites(events, mill=scripted([3, 12])))
    for period, belief in [(2, 1 / 2), (3, 1 / 10), (4, 1 / 10)]:
        play(scheduler, period)
        assert reopening(scheduler, 0, period) == (belief, 0)


@pytest.mark.parametrize("disruption", [MARKOV, THREAT, CYCLE], ids=lambda each: each["kind"])
def test_new_agents_and_events_leave_a_disruption_as_it_was(disruption):
    (alone,) = play(scheduler_of(sites(mill=disruption)), 300) < 0
    events = {"mill": {"disruption": disruption, "hits": ["mill", "port", "quay"]}}
    scenario = sites(events, farm=disruption, mill=disruption, port=None, quay=None)
    farm, mill, port, quay = play(scheduler_of(scenario), 300) < 0
    assert list(mill) == list(alone | port)
    assert list(port) == list(quay)
    assert len({tuple(farm), tuple(alone), tuple(port)}) == 3


def test_outages_are_independent_between_agents_and_between_replications():
    # With chances that add up to 1 every period is a fresh toss, as a chi-square test needs.
    coin = {"kind": "markov", "fail_prob": 0.3, "repair_prob": 0.7}
    scheduler = scheduler_of(sites(farm=coin, mill=coin))
    (farm, mill), (farm_again, _) = (play(scheduler, 5000, replication=n) for n in (0, 1))
    for other in (mill, farm_again):
        assert stats.chi2_contingency(stats.contingency.crosstab(farm, other).count).pvalue > 1e-4


def test_imposed_outages_join_the_others_and_go_on_after_a_freeze():
    scheduler = scheduler_of(sites(mill=scripted([2, 3], 12)))
    strikes, seen = {3: 2, 6: 4, 7: 1}, []
    start(scheduler, 0, 1)
    for period in range(1, 13):
        advance(scheduler, 0, float(period))
        if period == 5:
            freeze(scheduler)
        if period in strikes:
            impose(scheduler, 0, period, strikes[period], 0.5)
        seen.append(-scheduler.statuses[0].down)
    assert drawn(seen) == ".###.####..."


@pytest.mark.parametrize(
    ("disruption", "message"),
    [
        ({"kind": "markow"}, 'disruption.kind: is "markow". Did you mean "markov"'),
        ({"kind": "closure"}, "reopen_prob: is missing"),
        (MARKOV | {"repair_prob": 0}, "repair_prob: is 0. Give a probability above 0"),
        ({"kind": "cycle", "up": 0, "down": 0}, "has no length"),
        (scripted(2, [5, 3]), "down.2: must be a period from 1 on"),
        (scripted(0), "down.1: must be a period from 1 on"),
        (THREAT | {"transitions": [[0.8, 0.3], [0, 1]]}, "transitions.1: adds up to 1.1"),
        (THREAT | {"repair": [0, 0]}, "never ends an outage"),
        (THREAT | {"start_level": 3}, "from 1 to 2"),
    ],
    ids=str,
)
def test_an_impossible_disruption_is_refused(disruption, message):
    with pytest.raises(InputError, match=message):
        sites(mill=disruption)


def test_an_event_that_hits_nobody_is_refused():
    with pytest.raises(InputError, match=r'events.fire.hits.1: "mil" .* Did you mean "mill"'):
        sites({"fire": {"disruption": MARKOV, "hits": ["mil"]}}, mill=None)
