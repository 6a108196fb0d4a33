"""Names that were typed in two places, and differ in ways that nobody can see or intends."""

from collections.abc import Callable, Iterable

from ....core.errors import warn
from ...inputs.lookalikes import as_seen, as_typed, loosely, twins
from .draft import Row


class Spellings:
    """The first spelling of each name, for all the later ones that look the same."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._first = {as_seen(name): name for name in names}

    def of(self, name: str) -> str:
        """The spelling to use."""
        return self._first.setdefault(as_seen(name), name)


class Names:
    """Names to look a name up in, however it is spelt."""

    def __init__(self, names: Iterable[str]) -> None:
        self._seen = set(map(as_seen, set(names)))

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and (name in self._seen or as_seen(name) in self._seen)


class Items:
    """The items of one stage. A slip in one makes alternatives into inputs that are all needed."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}

    def of(self, item: str, place: Callable[[], str]) -> str:
        """The spelling to use, with a warning if it is all but that of another item."""
        first = self._first.setdefault(loosely(item), item)
        if as_seen(first) == as_seen(item):
            return first
        mend = "If they are alternatives, spell them alike."
        warn(
            place(), f'"{item}" is read as another item than "{first}", so both are needed. {mend}'
        )
        return item


def unify_places(rows: Iterable[Row], key: str) -> None:
    """Spell each `site` or `region` one way, since an event on one spelling misses any other."""
    spellings, first_rows = Spellings(), {}
    for row in rows:
        if isinstance(cell := row.keys.get(key), str):
            row.keys[key] = spellings.of(as_typed(cell))
            first_rows.setdefault(row.keys[key], row)
    for name, twin in twins(first_rows, loosely).items():
        message = f'"{name}" differs only slightly from "{twin}", and is another {key}.'
        warn(first_rows[name].place(key), f"{message} If they are one, spell them alike.")
