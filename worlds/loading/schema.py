"""The JSON Schema of scenario files, with which editors complete and check keys."""

from typing import Any

from pydantic.json_schema import models_json_schema

from ..base.catalog import world_named, world_names
from ..inputs.reading import READING_KEYS

Schema = dict[str, Any]

_DEFINITIONS = "#/$defs/"
_PARTIAL = "Partial"


def json_schema() -> dict[str, Any]:
    """Describe the scenario files of every world, for editors and validators.

    Returns
    -------
    dict
        A JSON Schema. It cannot see the checks between keys, such as that for a cycle.
    """
    specs = {name: world_named(name).scenario for name in world_names()}
    references, shared = models_json_schema([(spec, "validation") for spec in specs.values()])
    definitions, branches = shared["$defs"], []
    for name, spec in specs.items():
        rules = references[spec, "validation"]
        if spec.file_keys:
            files = [key for key in spec.file_keys if key not in spec.model_fields]
            has_tables = {"anyOf": [{"required": [key]} for key in files]}
            rules = {"if": has_tables, "then": _partial(rules, definitions), "else": rules}
        is_this_world = {"properties": {"world": {"const": name}}, "required": ["world"]}
        branches.append({"if": is_this_world, "then": rules})
    for definition in definitions.values():
        if "world" in definition.get("properties", ()):
            definition["properties"] |= {"$schema": {"type": "string"}, **READING_KEYS}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A supplyshock scenario",
        "type": "object",
        "properties": {"world": {"enum": list(specs)}},
        "required": ["world"],
        "allOf": branches,
        "$defs": definitions,
    }


def _partial(schema: Any, definitions: dict[str, Any]) -> Any:
    """A copy in which no key is required, since the tables may give it."""
    if isinstance(schema, list):
        return [_partial(each, definitions) for each in schema]
    if not isinstance(schema, dict):
        return schema
    copy = {key: _partial(each, definitions) for key, each in schema.items() if key != "required"}
    if "$ref" in schema:
        name = schema["$ref"].removeprefix(_DEFINITIONS)
        definitions[_PARTIAL + name] = _partial(definitions[name], definitions)
        copy["$ref"] = _DEFINITIONS + _PARTIAL + name
    return copy


def forms_of(schema: Schema, root: Schema) -> list[Schema]:
    """The forms that a value can take, with the references of the `root` schema followed."""
    if "$ref" in schema:
        return forms_of(root["$defs"][schema["$ref"].rpartition("/")[2]], root)
    if "anyOf" in schema:
        return [form for each in schema["anyOf"] for form in forms_of(each, root)]
    return [] if schema.get("type") == "null" else [schema]
