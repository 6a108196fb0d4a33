"""Shocks to a run with classes that are not compiled. The same search runs, as Python."""

import inspect
from collections.abc import Collection, Iterator, Sequence
from copy import deepcopy
from typing import Any

import numpy as np

from ....core.records import as_list
from ...base.stress import Shock
from ..classes import with_agent_classes
from ..layout import Layout
from ..model import NetworkModel
from ..play import play, played_by, with_more_room
from ..scenario import NetworkScenario
from .baseline import Baseline
from .cutting import TABLE_GETTERS
from .search import BISECTING, COUNTING, NO_ROOM, search

# Python takes some hundred times as long, so it tries every length only of the smallest runs.
_MOST_COUNTED = 3e4


class _Opened(NetworkModel):
    """A model of a given layout, which records nothing."""

    def __init__(self, scenario: NetworkScenario, layout: Layout, seeds: tuple[int, int]) -> None:
        self._layout = layout
        super().__init__(scenario, *seeds)
        self.recording = False
        del self._layout

    def opening_layout(self) -> Layout:
        return self._layout


class _Branch:
    """A model's network, as the rules read it. `restore` gives it a copy of another's model."""

    model: Any

    def __init__(self, model: Any, shapes: Any) -> None:
        """`shapes` is a network of arrays with the same tables."""
        self.model, self._shapes, self.closings = model, shapes, []
        self.become(self)

    def become(self, other: "_Branch") -> None:
        """Go on from where another branch stands, with agents that remember what its agents do."""
        model = deepcopy(other.model, {id(other.model.spec): other.model.spec})
        vars(self).update(model.net._asdict(), model=model, closings=self.closings)

    def words_of(self, number: int) -> Any:
        """A copy of one table, for `agree` to read."""
        table = _as_array(TABLE_GETTERS[number](self._shapes), TABLE_GETTERS[number](self))
        return table.view(np.int64).reshape(len(table), table.itemsize // 8)


class MesaBaseline(Baseline):
    """One run of a network with Mesa agents. `seeds` are those of the agents' own generator."""

    def __init__(
        self,
        scenario: NetworkScenario,
        layout: Layout,
        run: int,
        reactive: Collection[str],
        seeds: tuple[int, int],
    ) -> None:
        # The run under the usual rules gives the starts to try, and the shapes of the tables.
        super().__init__(layout, run, scenario.periods or 1, reactive)
        model = self._model = _Opened(scenario, with_agent_classes(scenario, layout), seeds)
        self._play(model.net, layout.net.first_period, 0)
        model.dismiss()

    def _play(self, net: Any, first: int, last: int) -> None:
        played_by(lambda net, *periods: play(net, self._run, *periods), net, first, last)

    def follow(self, shock: Shock, periods: range) -> Iterator[Any]:
        closings, branch = self._closings(shock), _Branch(self._model, self._warm)
        closings["start"] = periods.start
        self._play(branch, 1, periods.start - 1)
        branch.closings = as_list(closings)
        for period in periods:
            self._play(branch, period, period)
            yield _as_array(self._warm, branch.model.net)

    def _method(self, shock: Shock, starts: int) -> int:
        method = super()._method(shock, starts)
        is_small = len(self._warm.stages) * starts * self._horizon**2 <= _MOST_COUNTED
        return COUNTING if method == COUNTING and (is_small or self._reacts(shock)) else BISECTING

    def _searched(self, opening: Any, closings: Any, starts: Sequence[int], method: int) -> Any:
        first: Any = _Branch(self._model, self._warm)
        while True:
            runs = self._paired([opening] * 4, closings, starts, method)
            own = {name: as_list(getattr(runs, name)) for name in ("tallies", "harms", "state")}
            nets = {name: _Branch(first.model, self._warm) for name in ("base", "twin", "net")}
            nets["net"].closings = as_list(closings)
            live = runs._replace(
                opening=first, closings=as_list(closings), starts=list(starts), **nets, **own
            )
            inspect.unwrap(search)(live)
            if live.state[0].status != NO_ROOM:
                filled = {name: _as_array(getattr(runs, name), own[name]) for name in own}
                return runs._replace(**filled)
            with_more_room(first)


def _as_array(shape: Any, objects: Any) -> Any:
    """Plain objects as the table, or the tuple of tables, that `shape` is."""
    if isinstance(shape, tuple):
        return shape._make(map(_as_array, shape, objects))  # pyright: ignore
    if not (isinstance(shape, np.ndarray) and shape.dtype.names and len(shape)):
        return shape
    return np.array([_row(shape.dtype, each) for each in objects], shape.dtype)


def _row(dtype: Any, value: Any) -> Any:
    if dtype.names:
        return tuple(_row(dtype[name], getattr(value, name)) for name in dtype.names)
    return 0 if isinstance(value, str) or value != value else value
