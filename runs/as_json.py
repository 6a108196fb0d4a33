"""Results as JSON."""

import json
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd


def to_json(document: Any) -> str:
    """A document as JSON, with tables as lists of rows, and null for what is undefined."""
    return json.dumps(plain(document), indent=2, allow_nan=False)


def plain(value: Any) -> Any:
    """A value as lists, dictionaries and finite numbers."""
    if isinstance(value, pd.DataFrame):
        value = value.to_dict("records")
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    undefined = value is pd.NA or (isinstance(value, float) and not math.isfinite(value))
    return None if undefined else value
