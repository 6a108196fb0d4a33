"""Loads scenarios from text that stands for a company's files."""

import warnings
from pathlib import Path

from supplyshock.worlds import load


def loaded(document, values=None, **files):
    """A scenario and all that was said of it, once these CSV files are written where we are."""
    for name, text in files.items():
        Path(f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    with warnings.catch_warnings(record=True, action="always") as heard:
        scenario = load(document, values)
    said = (str(each.message) for each in heard)
    return scenario, "\n".join(text for text in said if "the pipeline of" not in text)


def network(nodes, links="supplier,customer\n", values=None, **keys):
    """Likewise for a network in two tables."""
    document = {"world": "network", "nodes": "nodes.csv", "links": "links.csv", **keys}
    return loaded(document, values, nodes=nodes, links=links)
