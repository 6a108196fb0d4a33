"""Tables that lack their last rows, in a folder of release 0.1, whose manifest counts no rows.

The other tables of the folder show most such cuts.
"""

from collections.abc import Iterator, Mapping

import pandas as pd

from ..worlds.inputs.paths import AGENT_GROUPS

Tables = Mapping[str, pd.DataFrame]

_BY_PERIOD = ("system", *AGENT_GROUPS)


def cut_tables(command: str, tables: Tables) -> dict[str, str]:
    """The names of the tables that seem to have been cut, each with what it lacks."""
    found = {"summary": "has no rows"} if "summary" in tables and tables["summary"].empty else {}
    if command == "run":
        found |= dict([*_lacking_metrics(tables), *_lacking_periods(tables)])
    elif command == "sweep":
        found |= dict(_lacking_points(tables))
    elif command == "compare":
        found |= dict(_lacking_variants(tables))
    return found


def _has(tables: Tables, name: str, *columns: str) -> bool:
    return name in tables and set(columns) <= set(tables[name].columns)


def _rows(table: pd.DataFrame, columns: list[str]) -> set[tuple[str, ...]]:
    """As text, so that one empty cell equals another."""
    return {tuple(map(str, row)) for row in table[columns].itertuples(index=False)}


def _lacking_metrics(tables: Tables) -> Iterator[tuple[str, str]]:
    if _has(tables, "summary", "agent", "metric") and _has(tables, "replications", "agent"):
        counts = tables["replications"].groupby("agent", observed=True).count()
        agents, metrics = counts.drop(columns="replication", errors="ignore").axes
        kept = {(agent, each) for each in metrics for agent in agents[counts[each].to_numpy() > 0]}
        if kept - _rows(tables["summary"], ["agent", "metric"]):
            yield "summary", "lacks metrics that the replications have"


def _lacking_periods(tables: Tables) -> Iterator[tuple[str, str]]:
    paths = {name: tables[name] for name in _BY_PERIOD if _has(tables, name, "period", "agent")}
    periods = max((len(set(table["period"])) for table in paths.values()), default=0)
    for name, table in paths.items():
        if len(table) < periods * max(1, len(set(table["agent"]))):
            yield name, "lacks periods that the sample path has"
    if _has(tables, "bands", "agent", "variable"):
        sizes = set(tables["bands"].groupby(["agent", "variable"]).size())
        if len(sizes) != 1:
            yield "bands", "lacks periods of some variables"


def _lacking_points(tables: Tables) -> Iterator[tuple[str, str]]:
    if not (_has(tables, "summary", "agent", "metric") and "points" in tables):
        return
    summary, points = tables["summary"], tables["points"]
    paths = [column for column in points.columns if column in summary.columns]
    in_summary, listed = len(_rows(summary, paths)), len(_rows(points, paths))
    if in_summary != listed:
        name, other = ("summary", "points") if in_summary < listed else ("points", "summary")
        yield name, f"lacks points that {other}.csv has"
    elif listed == len(points) and _ends_early(summary, paths):
        yield "summary", "has fewer metrics for its last point than for the others"


def _lacking_variants(tables: Tables) -> Iterator[tuple[str, str]]:
    if not all(
        _has(tables, name, "scenario", "agent", "metric") for name in ("summary", "differences")
    ):
        return
    summary, differences = tables["summary"], tables["differences"]
    columns = ["scenario", "agent", "metric"]
    if _rows(differences, columns) - _rows(summary, columns):
        yield "summary", "lacks rows that differences.csv has"
    # The baseline has no differences.
    elif len(set(differences["scenario"])) < len(set(summary["scenario"])) - 1:
        yield "differences", "lacks variants that summary.csv has"


def _ends_early(summary: pd.DataFrame, paths: list[str]) -> bool:
    """Whether the last point has only the first few of the metrics that all the others have."""
    groups = summary.groupby(paths, sort=False, dropna=False).size() if paths else []
    sizes = list(groups)
    if len(set(sizes[:-1])) != 1 or sizes[-1] >= sizes[0]:
        return False
    names = summary[["agent", "metric"]].to_numpy()
    return bool((names[: sizes[-1]] == names[-sizes[-1] :]).all())
