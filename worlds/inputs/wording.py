"""The errors of pydantic, as sentences that say what is wrong and how to mend it."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic_core import ErrorDetails

from ...core.errors import shown
from .hints import key_hint, misspelt
from .paths import Location

_BOUNDS = ("greater_than", "greater_than_equal", "less_than", "less_than_equal")
_PROBABILITY = re.compile(r"_prob$|^probs$|^transitions$")
_WORDING = {
    "missing": "is missing. Add it.",
    "greater_than": "is {input}. Give a number above {gt}.",
    "greater_than_equal": "is {input}. Give a number of {ge} or more.",
    "less_than": "is {input}. Give a number below {lt}.",
    "less_than_equal": "is {input}. Give a number of {le} or less.",
    "finite_number": "is {input}. Give a finite number.",
    "float_type": "is {input}. Give a number.",
    "int_type": "is {input}. Give a whole number.",
    "bool_type": "is {input}. Give true or false.",
    "string_type": "is {input}. Give text in quotes.",
    "list_type": "is {input}. Give a list in square brackets.",
    "dict_type": "is {input}. Give a table of keys and values.",
    "model_type": "is {input}. Give a table of keys and values.",
    "literal_error": "is {input}. Give {expected}.",
    "too_short": "has {actual_length} items. Give at least {min_length}.",
    "too_long": "has {actual_length} items. Give at most {max_length}.",
    "value_error": "{error}",
}


def reworded(
    errors: list[ErrorDetails], keys: list[str], short_forms: Mapping[str, tuple[str, ...]]
) -> Iterator[tuple[Location, str]]:
    """Where each error of a table with these keys is, and what to say of it."""
    unknown = [str(error["loc"][-1]) for error in errors if error["type"] == "extra_forbidden"]
    meant = {misspelt(key, keys) for key in unknown}
    for error in errors:
        kind, where, facts = error["type"], error["loc"], error.get("ctx", {})
        if kind == "extra_forbidden" and (full := short_forms.get(str(where[-1]))):
            yield where, f"is a short form, which only tables know. Write {'.'.join(full)}."
        elif kind == "extra_forbidden":
            yield where, f"is not a known key. {key_hint(str(where[-1]), keys)}"
        elif kind in _BOUNDS and (text := _as_share(error)):
            yield where, text
        elif kind in _WORDING:
            if not (kind == "missing" and where[-1] in meant):
                bounds = {
                    key: _bound(facts[key]) for key in ("gt", "ge", "lt", "le") & facts.keys()
                }
                text = _WORDING[kind].format(input=shown(error["input"]), **facts | bounds)
                if kind in ("float_type", "int_type") and _is_quoted_number(error["input"]):
                    text = text.removesuffix(".") + ", without quotes."
                yield where[:-1] if where[-1:] == ("[key]",) else where, text
        else:
            yield where, error["msg"]


def _bound(number: float) -> str:
    """The largest seed has more digits than a float keeps."""
    return f"{number:,}" if isinstance(number, int) else f"{number:,.15g}"


def _is_quoted_number(value: Any) -> bool:
    return isinstance(value, str) and bool(re.fullmatch(r"-?[1-9]\d*(\.\d+)?|0(\.\d+)?", value))


def _as_share(error: ErrorDetails) -> str | None:
    """The wording for a number that should lie between 0 and 1."""
    value, facts = error["input"], error.get("ctx", {})
    is_probability = any(_PROBABILITY.search(str(key)) for key in error["loc"])
    if facts.get("gt") == 0 and is_probability:
        return f"is {value}. Give a probability above 0, and at most 1."
    if facts.get("lt") == 1 and 2 <= value < 100:
        return f"is {shown(value)}. Give a number below 1. For {value:g}%, write {value / 100:g}."
    if facts.get("le") == 1 or (facts.get("ge") == 0 and is_probability):
        percent = f" For {value:g}%, write {value / 100:g}." if 2 <= value <= 100 else ""
        wanted = "probability" if is_probability else "number"
        return f"is {shown(value)}. Give a {wanted} from 0 to 1.{percent}"
    return None
