"""Short ways to write small networks, and to read their runs."""

from random_networks import quietly
from supplyshock.runs import sample_path
from supplyshock.worlds.base.engines import make_engine


def chain(suppliers=None, /, periods=30, values=None, **keys):
    """A network whose one firm, `shop`, has these keys and by default a demand of 10."""
    document = {"world": "network", "periods": periods, "suppliers": suppliers or {}}
    return quietly(document | {"firms": {"shop": {"demand": 10, **keys}}}, values)


def level(units):
    return {"policy": {"kind": "base_stock", "level": units}}


def down(first, last, **keys):
    return {"disruption": {"kind": "scripted", "down": [[first, last]], **keys}}


def metrics(scenario):
    """One replication's metrics, by agent and name."""
    (row,) = make_engine(scenario).replicate(0, range(1))
    return dict(zip(scenario.rules.metrics(scenario), row.tolist(), strict=False))


def trail(scenario, variable, agent="shop"):
    """A variable of one agent, period by period."""
    table = sample_path(scenario).table(scenario.group_of(agent))
    return table.loc[table["agent"] == agent, variable].tolist()


def shipped(scenario, source):
    """What a stage ships to other stages, period by period."""
    flows = sample_path(scenario).flows
    units = flows[flows["source"] == source].groupby("period")["units"].sum()
    return units.reindex(range(1, scenario.periods + 1), fill_value=0).tolist()


def decisions(scenario, agent="shop"):
    """An agent's lines in the event log, as period and decision."""
    events = sample_path(scenario).events
    return list(
        events.loc[events["agent"] == agent, ["period", "decision"]].itertuples(
            index=False, name=None
        )
    )
