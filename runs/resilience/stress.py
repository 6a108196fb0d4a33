"""The stress test: close each part of a network in turn, and rank by harm."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...core.records import Floats
from ...worlds import Scenario
from ...worlds.base.stress import BaselineRun, Closable, Impact
from ..execution.pool import Pool, Workers
from ..execution.progress import Progress
from ..outcome import keeps_warnings
from ..statistics import estimates_of
from .arguments import checked_runs, closures_of
from .closures import Closures, Damage, damages_of, rounded
from .exposure import StressTest
from .sets import WorstSets, worst_sets

_PRICED = ["revenue_at_risk", "lost_revenue"]


class _Measured(NamedTuple):
    """The harm of each closure at its worst start, in the order of the candidates."""

    calm: list[Impact]
    damages: Floats  # by run, closure and field of `Damage`
    settled: Any  # in every run
    victims: pd.DataFrame  # by `closure` and `stage`, as positions


@keeps_warnings
def stress(
    scenario: Scenario,
    duration: int | str | None = None,
    *,
    close: str | None = None,
    events: bool = False,
    severity: float = 1.0,
    ships_stock: bool = False,
    start: int | None = None,
    together: int | None = None,
    rank: str | None = None,
    replications: int | None = None,
    seed: int | None = None,
    workers: Workers = None,
) -> StressTest:
    """Close each stage or site in turn, and compare the run with the same run left alone.

    The run is calm: demand and times are at their means, and nothing else goes wrong.

    Parameters
    ----------
    scenario
        A network.
    duration
        How long a closure lasts: periods, or a time such as "6 weeks". By default each closes
        for its own `recovery_time`.
    close
        "stages", "sites", "regions", "lanes" or "events". By default sites, if there are any.
    events
        The same as `close="events"`.
    severity, ships_stock
        The share of capacity that is lost, and whether a closed stage ships what it has.
    start
        The period in which a closure starts. By default, each starts when that is worst.
    together
        Also find the worst sets of this many closures at once.
    rank
        "loss", "revenue" or "units". By default the first that the scenario has figures for.
    replications, seed
        Give amounts as means over this many random runs. The two times stay those of a calm run.
    workers
        A number of cores, the address of a Dask scheduler, or an executor.

    Returns
    -------
    StressTest
        Its `stages` has a row for each closure, worst first.
    """
    closures = closures_of(
        scenario,
        duration,
        close=close,
        events=events,
        severity=severity,
        ships_stock=ships_stock,
        start=start,
        together=together,
        rank=rank,
    )
    model, every, seed = closures.model, closures.candidates, scenario.seeded(seed)
    replications = checked_runs(replications)
    progress = Progress("Closing", len(every) * (1 + (replications or 0)))
    with Pool(workers, progress, compiled=True) as pool:
        starts = _worst_random_starts(closures, pool, seed, replications or 0)
        tried = pool.map(
            partial(_calm, closures, model.calm_run()), zip(every, starts, strict=True)
        )
        calm, survivals = map(list, zip(*tried, strict=True))
        if replications:
            measured = _at_random(closures, pool, seed, replications, calm)
        else:
            settled = np.array([each.settled for each in calm])
            measured = _Measured(calm, damages_of(calm)[None], settled, _victims_of(calm))
        sets = WorstSets([], True)
        if closures.together > 1:
            runs = [model.random_run(seed, number) for number in range(replications or 0)]
            sets = worst_sets(closures, runs or [model.calm_run()], pool)
    stages = _stages(closures, measured, survivals, is_random=bool(replications))
    return StressTest(
        scenario=scenario,
        seed=seed,
        options={**closures.options(), "replications": replications},
        duration=closures.duration,
        stages=stages.reset_index(drop=True),
        victims=_victims(closures, measured, stages.index),
        sets=_sets(closures, sets, stages),
        sets_are_exact=sets.is_exact,
        closures=closures,
    )


def _worst_random_starts(
    closures: Closures, pool: Pool, seed: int, replications: int
) -> list[int | None]:
    """For each closure that has several starts, the one with the worst mean over random runs."""
    every = closures.candidates
    timed = [each for each in every if replications and len(closures.starts([each]).periods) > 1]
    totals: list[Any] = [0.0] * len(timed)
    pool.progress.total += replications * len(timed)
    for number in range(replications if timed else 0):
        trial = partial(closures.damages, [closures.model.random_run(seed, number)])
        damages = pool.map(trial, ([each] for each in timed))
        totals = [total + own for total, own in zip(totals, damages, strict=True)]
    worst = {
        each.name: closures.starts([each]).periods[closures.worst_row(total)]
        for each, total in zip(timed, totals, strict=True)
    }
    return [worst.get(each.name) for each in every]


def _calm(
    closures: Closures, run: BaselineRun, task: tuple[Closable, int | None]
) -> tuple[Impact, int | None]:
    """The impact at the given start or else the worst, and the time to survive at any."""
    closed, start = task
    starts = closures.starts([closed]).periods
    impacts, survives, _ = run.test(closures.shock([closed]), starts, survival=True)
    row = starts.index(start) if start else closures.worst_row(damages_of(impacts))
    return impacts[row], survives


def _at_random(
    closures: Closures, pool: Pool, seed: int, replications: int, calm: list[Impact]
) -> _Measured:
    tasks = [(each, own.start) for each, own in zip(closures.candidates, calm, strict=True)]
    damages, settled, victims = [], np.ones(len(tasks), bool), []
    for number in range(replications):
        run = closures.model.random_run(seed, number)
        impacts = list(pool.map(partial(_impact, closures, run), tasks))
        damages.append(damages_of(impacts))
        settled &= [each.settled for each in impacts]
        victims.append(_victims_of(impacts))
        if len(victims) > 32 or number == replications - 1:
            grouped = pd.concat(victims).groupby(["closure", "stage"], as_index=False)
            victims = [grouped.agg({"late_units": "sum", "first": "min", "last": "max"})]
    means = victims[0].assign(late_units=victims[0]["late_units"] / replications)
    return _Measured(calm, np.array(damages), settled, means)


def _impact(closures: Closures, run: BaselineRun, task: tuple[Closable, int]) -> Impact:
    return run.test(closures.shock(task[:1]), task[1:]).impacts[0]


def _victims_of(impacts: Sequence[Impact]) -> pd.DataFrame:
    """Their periods are those of the run, and no longer count from the start."""
    rows = np.concatenate([each.victims for each in impacts])
    closure = np.repeat(np.arange(len(impacts)), [len(each.victims) for each in impacts])
    before = np.array([each.start - 1 for each in impacts])[closure]
    periods = {field: rows[field] + before for field in ("first", "last")}
    harm = {"stage": rows["stage"], "late_units": rows["late_units"]}
    return pd.DataFrame({"closure": closure, **harm, **periods})


def _stages(
    closures: Closures, measured: _Measured, survivals: list[int | None], *, is_random: bool
) -> pd.DataFrame:
    """A row for each closure, worst first. Its index is the position among the candidates."""
    every, horizon = closures.candidates, closures.scenario.periods or 1
    means = pd.DataFrame(measured.damages.mean(axis=0), columns=list(Damage._fields))
    durations = [closures.duration_of(each) for each in every]
    recoveries = [
        max(0, impact.last_harmed - duration) if impact.last_harmed < horizon else None
        for impact, duration in zip(measured.calm, durations, strict=True)
    ]
    table = pd.DataFrame(
        {
            "agent": [each.name for each in every],
            "group": [each.group for each in every],
            "time_to_survive": pd.array(survivals, "Int64"),
            "time_to_recover": pd.array(recoveries, "Int64"),
            "loss": means["loss"],
            "late_units": means["late_units"],
            "settled": measured.settled,
        }
    )
    if is_random:
        losses = measured.damages[:, :, Damage._fields.index("loss")]
        table[["loss", "se", "low", "high"]] = estimates_of(losses)
    table["duration"], table["start"] = durations, [each.start for each in measured.calm]
    table["exposed"] = (table["time_to_survive"] < table["duration"]).fillna(False).astype(bool)
    if closures.model.has_prices:
        table[_PRICED] = means[_PRICED]
    # A saving is no gain, so late units rank those with no harm. The shorter survival breaks a tie.
    harm, late, loss = np.transpose([closures.badness(Damage(*row)) for row in means.to_numpy()])
    loss = loss * (closures.rank == "loss")
    keys = table.assign(harm=-harm, late=-late * (harm == 0), loss=-loss)
    return table.loc[keys.sort_values(["harm", "late", "loss", "time_to_survive", "agent"]).index]


def _victims(closures: Closures, measured: _Measured, order: pd.Index) -> pd.DataFrame:
    model, rows = closures.model, measured.victims
    rows = rows.assign(place=np.argsort(order)[rows["closure"]], most=-rows["late_units"].round(9))
    rows = rows.sort_values(["place", "most", "stage"], ignore_index=True)
    agents = np.array([each.name for each in closures.candidates], object)
    table = rows.loc[:, ["late_units", "first", "last"]]
    table.insert(0, "agent", agents[rows["closure"]])
    table.insert(1, "firm", np.array(model.names, object)[rows["stage"]])
    if model.has_prices:
        prices = np.array([model.prices.get(name, 0.0) for name in model.names])
        table["revenue_at_risk"] = prices[rows["stage"]] * table["late_units"]
    return table


def _sets(closures: Closures, found: WorstSets, stages: pd.DataFrame) -> pd.DataFrame:
    own = dict(zip(stages["agent"], stages["loss"], strict=True))
    rows = [
        {
            "agents": [each.name for each in closed],
            "excess": rounded(damage.loss) - rounded(sum(own[each.name] for each in closed)),
            "start": start,
            **damage._asdict(),
        }
        for closed, start, damage in found.sets
    ]
    priced = _PRICED if closures.model.has_prices else []
    return pd.DataFrame(rows, columns=["agents", "loss", "late_units", "excess", "start", *priced])
