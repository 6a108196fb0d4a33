"""Scenario documents as text: TOML, or JSON of the same shape."""

import json
import tomllib
from pathlib import Path
from typing import Any

from .errors import InputError
from .paths import Document


def read_document(file: Path) -> Document:
    """The keys and values in a scenario file."""
    try:
        text = file.read_text(encoding="utf-8-sig")
        document = json.loads(text) if file.suffix.lower() == ".json" else tomllib.loads(text)
    except OSError as error:
        raise InputError.at(file, f"cannot be read: {error.strerror}. Check the path.") from None
    except ValueError as error:
        raise InputError.at(file, f"{error}. Mend the syntax there.") from None
    if not isinstance(document, dict):
        raise InputError.at(file, 'holds no table of keys. Start from {"world": "network"}.')
    return document


def parse_value(text: str) -> Any:
    """A value typed on a command line: TOML if it is that, else text. Nothing is `None`."""
    if not text.strip():
        return None
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        try:
            return float(text)
        except ValueError:
            return text
