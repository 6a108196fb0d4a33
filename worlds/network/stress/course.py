"""The course of one shock in a calm run: the path that its shortage takes, period by period."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ....core.records import Floats
from ...base.stress import Shock, Step
from ..chain import Chain
from ..places import Lane
from .baseline import Baseline


class _Recording(NamedTuple):
    """By period, and by stage or by lane."""

    stock: Floats
    unserved: Floats
    inputs: Floats  # of the lane's item, at its buyer
    owed: Floats


def course_of(chain: Chain, baseline: Baseline, shock: Shock, periods: range) -> list[Step]:
    """The steps from what is closed to the seller that is hurt most, or else as far as it gets."""
    run = baseline.around(shock, periods.start)
    layout, closed = run.layout, [name for each, _ in shock.closed for name in each.stages]
    cut = [lane for each, _ in shock.closed for lane in each.lanes]
    reached = chain.downstream_of([*closed, *(to for _, to in cut)]) & layout.position.keys()
    names = sorted(reached.union(supplier for supplier, _ in cut))
    onward = ((name, each) for name in sorted(reached) for each in chain.customers[name])
    lanes = [*cut, *(lane for lane in onward if lane in layout.link_to and lane[1] in reached)]
    rows = [layout.position[name] for name in names], [layout.link_to[lane] for lane in lanes]
    seen, usual = (_recorded(run.follow(each, periods), *rows) for each in (shock, Shock(())))

    slack = layout.net.stages["slack"][rows[0]], layout.net.links["slack"][rows[1]]
    short = dict(zip(names, _firsts(seen.unserved - usual.unserved > slack[0]), strict=True))
    late = dict(zip(lanes, _firsts(seen.owed - usual.owed > slack[1]), strict=True))
    paths = _paths(chain, closed, cut, late)
    harm = dict(zip(names, (seen.unserved - usual.unserved).sum(axis=0), strict=True))
    sellers = [n for n in paths if short[n] and chain.stages[n].outside_demand() is not None]
    end = max(sellers, key=harm.__getitem__) if sellers else max(paths, key=lambda n: len(paths[n]))

    steps = []
    for supplier, name in zip([None, *paths[end]], paths[end], strict=False):
        at = names.index(name)
        stock, calm = seen.stock[:, at], usual.stock[:, at]
        item = next((each for each in chain.inputs[name] if supplier in each.links), None)
        if supplier and item and item.is_stocked:
            lane = lanes.index((supplier, name))
            stock = stock + seen.inputs[:, lane] / item.quantity
            calm = calm + usual.inputs[:, lane] / item.quantity
        unserved = np.maximum(0.0, seen.unserved[:, at] - usual.unserved[:, at])
        steps.append(Step(name, name in closed, short[name] or None, stock, calm, unserved))
    return steps


def _recorded(nets: Iterable[Any], stages: list[int], links: list[int]) -> _Recording:
    rows = []
    for net in nets:
        items = net.links["item"][links]
        on_hand, backlog, not_due, lost = (
            net.stages[field][stages] for field in ("on_hand", "backlog", "not_due", "lost")
        )
        owed = net.links["book"]["units"][links]
        rows.append((on_hand, backlog - not_due + lost, net.items["on_hand"][items], owed))
    return _Recording(*map(np.array, zip(*rows, strict=True)))


def _firsts(flags: Any) -> list[int]:
    """For each column, the first row that is flagged, counted from 1; or 0."""
    return np.where(flags.any(axis=0), flags.argmax(axis=0) + 1, 0).tolist()


def _paths(
    chain: Chain, closed: list[str], cut: list[Lane], late: dict[Lane, int]
) -> dict[str, list[str]]:
    """For each stage that waits longer for an input, the way by which that first came about."""
    paths = {name: [name] for name in closed}
    for supplier, customer in cut:
        paths.setdefault(customer, [supplier, customer])
    for name in reversed(chain.downstream_first):
        if name not in paths:
            suppliers = chain.stages[name].suppliers
            if ways := [
                (late[s, name], s) for s in suppliers if late.get((s, name)) and s in paths
            ]:
                paths[name] = [*paths[min(ways)[1]], name]
    return paths
