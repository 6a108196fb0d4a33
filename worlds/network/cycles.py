"""Finds the links by which a stage would supply itself."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from ..inputs.paths import Document
from ..inputs.specs import Finding
from .names import STAGE_GROUPS

_MOST_CYCLES = 5


def cycles(document: Document) -> Iterator[Finding]:
    """The cycles in a document, which need not be valid in other ways."""
    suppliers: dict[str, list[str]] = {}
    groups = {}
    for group in STAGE_GROUPS:
        table = document.get(group)
        for name, stage in table.items() if isinstance(table, dict) else ():
            sources = stage.get("suppliers") if isinstance(stage, dict) else None
            if isinstance(sources, list | dict):
                groups[name] = group
                suppliers[name] = [each for each in sources if isinstance(each, str)]
    for _ in range(_MOST_CYCLES):
        try:
            return TopologicalSorter(suppliers).prepare()
        except CycleError as error:
            knot = error.args[1][:-1]
        first = knot.index(min(knot, key=str))
        chain = [*knot[first:], *knot[: first + 1]]
        source, customer = chain[-2:]
        suppliers[customer] = [each for each in suppliers[customer] if each != source]
        yield (
            (groups[customer], customer, "suppliers", source),
            f"closes a cycle: {' -> '.join(map(str, chain))}. Remove one of these links.",
        )
