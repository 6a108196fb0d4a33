"""Writes a tutorial as a Jupyter notebook, so that the page is the one source of both."""

import json
import re
from pathlib import Path
from typing import Any

from .pages import BLOCK

# The notebook draws its own pictures.
PICTURE = re.compile(r"^!\[.*\n+", re.M)
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def notebook(page: Path) -> str:
    """A page's Python blocks as code cells, with the output that it shows, and the rest as text."""
    text, cells, start = PICTURE.sub("", page.read_text(encoding="utf-8")), [], 0
    for block in BLOCK.finditer(text):
        cells += _prose(text[start : block.start()])
        start = block.end()
        if block["language"] == "python":
            cells.append({**_cell("code", block["body"]), "execution_count": None, "outputs": []})
        elif block["language"] == "text":
            printed = block["body"].splitlines(keepends=True)
            cells[-1]["outputs"] = [{"name": "stdout", "output_type": "stream", "text": printed}]
        else:
            cells += _prose(block[0])
    cells += _prose(text[start:])
    whole = {"cells": cells, "metadata": {"kernelspec": KERNEL}, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(whole, indent=1, ensure_ascii=False) + "\n"


def _prose(text: str) -> list[dict[str, Any]]:
    return [_cell("markdown", text)] if text.strip() else []


def _cell(kind: str, text: str) -> dict[str, Any]:
    return {"cell_type": kind, "metadata": {}, "source": text.strip().splitlines(keepends=True)}
