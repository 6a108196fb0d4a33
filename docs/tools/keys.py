"""Writes the reference of keys from the JSON Schema of scenario files."""

import json
from collections.abc import Iterable, Iterator

from supplyshock.worlds import json_schema
from supplyshock.worlds.loading.schema import Schema, forms_of

INTRODUCTION = """\
<!-- Written by `python -m docs.tools` from the docstrings of the specs. Edit those instead. -->

# Keys

This page lists every key of a scenario file. [Scenario files](scenarios.md) explains the format,
and each world's page explains how its keys work together. A letter in brackets is the symbol in
the paper that the key comes from. A default of "none" means that the key can be left out."""

# Each table of a scenario: its heading, and the keys that lead to it from its world's scenario.
TABLES = {
    "network": {
        "A stage": "suppliers",
        "A link": "suppliers.suppliers",
        "A firm": "firms",
        "A site": "sites",
        "An event in a network": "events",
        "An option": "options",
        "A defender": "defenders",
        "An attacker": "attackers",
        "A strike": "attackers.strike",
    },
    "market": {
        "A supplier in a market": "suppliers",
        "A relocation": "suppliers.relocation",
        "A firm in a market": "firms",
        "An event": "events",
    },
    "advisory": {
        "A supplier under an advisory": "suppliers",
        "The buyer": "firms",
        "The buyer's policy": "firms.policy",
    },
    "contest": {
        "A supplier in a contest": "suppliers",
        "The defender": "defenders",
        "The attacker": "attackers",
    },
}
# Tables that have all the keys of a stage, and list only their others.
STAGES = ("A firm", "A defender")
# Tables that come in kinds: the keys that lead to them in a network, and what to say of them.
KINDS = {
    "policy": ("suppliers.policy", "Policies", "A stage's `policy` is a table with a `kind`."),
    "distribution": (
        "firms.demand",
        "Distributions",
        "A distribution is a plain number, or a table with a `kind`. No draw is negative.",
    ),
    "disruption": (
        "suppliers.disruption",
        "Disruptions",
        "A `disruption` is a table with a `kind`. In a network, every kind takes these keys too.",
    ),
}
HEADER = "| Key | Takes | Default | Meaning |\n|---|---|---|---|"
TYPES = {"integer": "whole number", "string": "text", "boolean": "true or false", "array": "list"}

SCHEMA = json_schema()
DEFINITIONS: dict[str, Schema] = SCHEMA["$defs"]


def page() -> str:
    """The whole page, in Markdown."""
    common = _shared([_scenario(world) for world in TABLES], apart_from=("periods", "warmup"))
    parts = [INTRODUCTION, "## Every scenario", _table(_scenario("contest"), only=common)]
    for world, tables in TABLES.items():
        parts += [f"## The {world} world", _table(_scenario(world), without=common)]
        for heading, path in tables.items():
            (spec,) = _specs_at(world, path)
            inherited = _specs_at(world, "suppliers")[0]["properties"] if heading in STAGES else {}
            also = " It has the keys of [a stage](#a-stage), and these." * bool(inherited)
            parts += [f"### {heading}", _prose(spec) + also, _table(spec, without=inherited)]
    for path, heading, remark in KINDS.values():
        kinds = _specs_at("network", path)
        shared = _shared(kinds)
        parts += [f"## {heading}", remark, _table(kinds[0], only=shared)]
        for spec in sorted(kinds, key=_kind):
            parts += [f"### The kind `{_kind(spec)}`", _prose(spec), _table(spec, without=shared)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _scenario(world: str) -> Schema:
    return DEFINITIONS[f"{world.title()}Scenario"]


def _kind(spec: Schema) -> str:
    return spec["properties"]["kind"]["const"]


def _specs_in(schema: Schema) -> list[Schema]:
    """The tables that a value may be, or may hold by name."""
    found = []
    for choice in forms_of(schema, SCHEMA):
        if "properties" in choice:
            found.append(choice)
        elif isinstance(inner := choice.get("additionalProperties"), dict):
            found += _specs_in(inner)
    return found


def _specs_at(world: str, path: str) -> list[Schema]:
    specs = [_scenario(world)]
    for key in path.split("."):
        specs = _specs_in(specs[0]["properties"][key])
    return specs


def _shared(specs: list[Schema], apart_from: tuple[str, ...] = ()) -> Schema:
    """The keys that all these tables have alike, and those that `apart_from` names."""
    *others, last = (spec["properties"] for spec in specs)
    return {
        key: value
        for key, value in last.items()
        if key in apart_from or all(other.get(key) == value for other in others)
    }


def _table(spec: Schema, only: Schema | None = None, without: Schema | None = None) -> str:
    required = spec.get("required", ())
    rows = [
        f"| `{key}` | {_takes(value)} | {_default(spec, key)} | {_prose(value)} |"
        for key, value in sorted(
            spec["properties"].items(), key=lambda pair: pair[0] not in required
        )
        if key not in ("kind", "$schema")
        and (only is None or key in only)
        and (without or {}).get(key) != value
    ]
    return "\n".join([HEADER, *rows]) if rows else ""


def _takes(schema: Schema) -> str:
    return ", ".join(dict.fromkeys(_forms(schema)))


def _forms(schema: Schema) -> Iterator[str]:
    specs = _specs_in(schema)
    for name, (path, heading, _) in KINDS.items():
        if specs == _specs_at("network", path):
            yield f"[{name}](#{heading.lower()})"
            yield from _words(
                each for each in forms_of(schema, SCHEMA) if each.get("type") == "string"
            )
            return
    yield from _words(forms_of(schema, SCHEMA))


def _words(choices: Iterable[Schema]) -> Iterator[str]:
    for choice in choices:
        if "enum" in choice or "const" in choice:
            values = choice.get("enum") or [choice["const"]]
            yield from sorted(f"`{json.dumps(each)}`" for each in values)
        elif "pattern" in choice:
            yield "time with a unit"
        else:
            types = choice["type"] if isinstance(choice["type"], list) else [choice["type"]]
            yield from ({**TYPES, "object": "table"}.get(each, each) for each in types)


def _default(spec: Schema, key: str) -> str:
    if key in spec.get("required", ()):
        return "required"
    schema = spec["properties"][key]
    value = schema.get("default")
    if value is None or isinstance(value, dict | list):
        return "none"
    return f"`{json.dumps(value).removesuffix('.0')}`"


def _prose(schema: Schema) -> str:
    """Its description on one line. A key without one is an error, so that none goes unexplained."""
    described = [schema] if "description" in schema else schema.get("anyOf", [])
    texts = [each["description"] for each in described if "description" in each]
    if not texts:
        raise LookupError(f"{schema.get('title')} has no docstring in its spec. Give it one.")
    return " ".join(" ".join(texts).split())
