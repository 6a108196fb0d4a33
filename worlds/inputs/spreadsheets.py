"""Writes CSV files in which a spreadsheet program finds text where the user gave text."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# What a spreadsheet would run as a formula, behind any apostrophes that are already there.
_FORMULA = re.compile(r"'*\s*[=+\-@\t\r]")


def guarded(cell: Any) -> Any:
    """A cell, with an apostrophe before text that looks like a formula."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unguarded(cell: Any) -> Any:
    """A cell as it was before `guarded`."""
    is_guarded = isinstance(cell, str) and cell.startswith("'") and _FORMULA.match(cell, 1)
    return cell[1:] if is_guarded else cell


def write_csv(table: "pd.DataFrame", file: Path) -> None:
    """Write a table as `csv_bytes` gives it."""
    file.write_bytes(csv_bytes(table))


def csv_bytes(table: "pd.DataFrame") -> bytes:
    """A table in UTF-8, with a byte-order mark only if Excel needs one to read it."""
    safe = table.rename(columns=guarded)
    for column in safe.select_dtypes(exclude=["number", "bool"]):
        safe[column] = safe[column].map(guarded)
    text = safe.to_csv(index=False, lineterminator="\n")
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
