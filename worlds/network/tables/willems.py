"""Reads a company's chain in the XML format of Willems (2008)."""

import re
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

import networkx as nx
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from ....core import limits
from ....core.errors import InputError, Problem, Suggestions, shown
from ...inputs.decoding import decoded
from ...inputs.files import read_bytes
from ...inputs.numerals import readings

_TIME_VALUE = re.compile(r"StageTime_\d+_v")
_EXPECTED = "Give one of the XML files that come with Willems (2008)."


class WillemsStage(NamedTuple):
    """What a file says of a stage. Times are in days, and demand is by the day."""

    added_cost: float
    time: float
    time_sd: float
    times: list[tuple[float, float]]  # each with its probability, if the file lists them
    demand: float | None
    demand_sd: float


class WillemsChain(NamedTuple):
    """An acyclic chain, in which a stage needs one unit from each of its suppliers."""

    name: str
    stages: dict[str, WillemsStage]
    graph: nx.DiGraph


def read_chain(file: Path) -> WillemsChain:
    """The chain in a file, or an `InputError` with all that is wrong with it."""
    root, problems = _parsed(file), []
    stages: dict[str, WillemsStage] = {}
    for number, element in enumerate(root.iter("stage"), 1):
        name, place = element.get("stageName", "").strip(), f"{file}, stage {number}"
        if not name or name in stages:
            state = f"{shown(name)} is there twice" if name else "is missing"
            problems.append(Problem(f"{place}: stageName", f"{state}. Give it a name of its own."))
        stages[name] = _stage(element, f"{place} ({name})", problems)
    graph = _graph(root, stages, file, problems)
    if not problems and all(stage.demand is None for stage in stages.values()):
        problems.append(Problem(str(file), f"has no stage with an avgDemand. {_EXPECTED}"))
    if problems:
        raise InputError(*problems)
    return WillemsChain(root.get("company") or file.stem, stages, graph)


def _parsed(file: Path) -> Element:
    text = decoded(read_bytes(file), file).lstrip()
    if text.count("<stage ") > limits.AGENTS or text.count("<") > limits.AGENTS + limits.LINKS:
        most = f"{limits.AGENTS:,} stages or {limits.LINKS:,} links"
        raise InputError.at(file, f"is over the limit of {most}. Split the chain.")
    try:
        root = fromstring(text)
    except DefusedXmlException:
        raise InputError.at(
            file, f"declares XML entities, which are refused. {_EXPECTED}"
        ) from None
    except ParseError as error:
        raise InputError.at(file, f"is not valid XML: {error}. {_EXPECTED}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]  # A namespace changes nothing.
    return root


def _stage(element: Element, place: str, problems: list[Problem]) -> WillemsStage:
    def number(key: str, default: str = "") -> float:
        text = element.get(key, "").strip() or default
        value = readings(text).get(".", -1)
        if 0 <= value <= limits.MAGNITUDE:
            return value
        state = f"is {shown(text)}" if text else "is missing"
        problems.append(Problem(f"{place}: {key}", f"{state}. Give a number of 0 or more."))
        return 0

    listed = [key for key, text in element.items() if _TIME_VALUE.fullmatch(key) and text.strip()]
    return WillemsStage(
        added_cost=number("stageCost"),
        time=number("stageTime"),
        time_sd=number("stDevStageTime", "0"),
        times=[(number(key), number(key.removesuffix("v") + "p")) for key in listed],
        demand=number("avgDemand") if element.get("avgDemand", "").strip() else None,
        demand_sd=number("stDevDemand", "0"),
    )


def _graph(
    root: Element, stages: dict[str, WillemsStage], file: Path, problems: list[Problem]
) -> nx.DiGraph:
    graph, suggest = nx.DiGraph(), Suggestions()
    graph.add_nodes_from(stages)
    for number, arc in enumerate(root.iter("arc"), 1):
        ends = {end: arc.get(end, "").strip() for end in ("from", "to")}
        for end, name in ends.items():
            if name not in stages:
                message = f"no stage is named {shown(name)}. {suggest(name, stages)}"
                problems.append(Problem(f"{file}, arc {number}: {end}", message))
        graph.add_edge(*ends.values())
    if not nx.is_directed_acyclic_graph(graph):
        names = [link[0] for link in nx.find_cycle(graph)]
        chain = " -> ".join([*names, names[0]])
        problems.append(Problem(str(file), f"has a cycle: {chain}. Remove one of these arcs."))
    return graph
