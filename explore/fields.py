"""A field of a form for each key of an asset, from the schema."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from ..core.formatting import capitalized
from ..worlds import Scenario
from ..worlds.base.levers import Asset
from ..worlds.inputs.documents import inline_toml
from ..worlds.inputs.paths import AGENT_GROUPS, Location, format_path
from ..worlds.loading.schema import Schema, forms_of

# What is chosen on the graph, is offered in another way, or is nobody's to change.
_ELSEWHERE = {*AGENT_GROUPS, "sites", "options", "format", "world", "kind"}
_UNBOUNDED = 1e6


def fields(scenario: Scenario, asset: Asset | None) -> Iterator[dict[str, Any]]:
    """A field for each key of an asset. It has none if the scenario gives it no table."""
    root = _schema(type(scenario))
    here, schema, value = _location(scenario, asset), root, scenario.open_document()
    for key in map(str, here):
        table = _table(schema, value, root)
        schema = table.get("properties", {}).get(key) or table.get("additionalProperties")
        if not isinstance(schema, dict) or not isinstance(value := value.get(key, {}), dict):
            return
    if asset is None or asset.kind != "lane" or set(asset.names) <= scenario.agents().keys():
        for field in _fields(_table(schema, value, root), value, here, len(here), root):
            yield field | {"help": scenario.worded(field["help"])}


def _location(scenario: Scenario, asset: Asset | None) -> Location:
    if asset is None:
        return ()
    name = asset.names[-1]
    if asset.kind == "site":
        return "sites", name
    link = ("suppliers", asset.names[0]) if asset.kind == "lane" else ()
    return scenario.group_of(name), name, *link


@cache
def _schema(spec: type[Scenario]) -> Schema:
    return spec.model_json_schema()


def _table(schema: Schema, value: dict[str, Any], root: Schema) -> Schema:
    """The form of table that a value has: that of its `kind`, if there are several."""
    tables = [each for each in forms_of(schema, root) if each.get("type") == "object"]
    kinds = {each.get("properties", {}).get("kind", {}).get("const"): each for each in tables}
    return kinds.get(value.get("kind")) or (tables[0] if tables else {})


def _fields(
    table: Schema, values: dict[str, Any], here: Location, depth: int, root: Schema
) -> Iterator[dict[str, Any]]:
    named = table.get("additionalProperties")
    keys: Schema = table.get("properties") or dict.fromkeys(values if named else (), named)
    for key, schema in keys.items():
        value, place = values.get(key), (*here, key)
        # A key that names a file has no default, is not required, and is gone once it is read.
        names_file = value is None and "default" not in schema
        if key in _ELSEWHERE or names_file:
            continue
        if isinstance(value, dict):
            yield from _fields(_table(schema, value, root), value, place, depth, root)
        text = value if isinstance(value, str | None) else inline_toml(value, digits=12)
        yield {
            "path": format_path(place),
            "label": capitalized(" · ".join(map(str, place[depth:])).replace("_", " ")),
            "help": " ".join(schema.get("description", "").replace("`", "").split()),
            "text": text or "",
            "is_set": value not in (None, schema.get("default")) and not isinstance(value, dict),
            **_control(forms_of(schema, root), value, root),
        }


def _control(forms: list[Schema], value: Any, root: Schema) -> dict[str, Any]:
    """How a value is entered: from a list of `choices`, as a `number`, or else as text."""
    types = {each.get("type") for each in forms}
    if types == {"boolean"}:
        return {"choices": ["true", "false"]}
    if all("enum" in each for each in forms):
        return {"choices": [choice for each in forms for choice in each["enum"]]}
    if isinstance(value, bool) or not isinstance(value, int | float):
        return {"literal": types == {"string"}}
    number = next((each for each in forms if each.get("type") in ("number", "integer")), {})
    high = number.get("maximum", number.get("exclusiveMaximum", _UNBOUNDED))
    bounds = {"low": max(number.get("minimum", 0), min(0, 2 * value))}
    bounds["high"] = high if high < _UNBOUNDED else None
    return {"number": bounds | {"whole": number.get("type") == "integer"}}
