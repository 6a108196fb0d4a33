"""Checks the counts of the reproduction page against `supplyshock reproduce --json`, piped in."""

import json
import re
import sys
from collections import Counter
from typing import Any

from .pages import DOCS

PAGE = DOCS / "reproduction.md"
VERDICTS = ("reproduced", "other_reading", "not_reproduced", "no_number")
ROW = re.compile(r"^\| `([\w-]+)` \|[^|]+\|((?: \d+ \|){5})$", re.M)


def stated() -> dict[str, list[int]]:
    """For each paper, the rows with each verdict and those with a choice of ours, as stated."""
    rows = ROW.findall(PAGE.read_text(encoding="utf-8"))
    return {paper: [int(cell) for cell in re.findall(r"\d+", cells)] for paper, cells in rows}


def counted(rows: list[dict[str, Any]]) -> dict[str, list[int]]:
    """The same counts, of the rows that `reproduce` gave."""
    verdicts = Counter((row["paper"], row["verdict"]) for row in rows)
    choices = Counter(row["paper"] for row in rows if row["our_choice"])
    papers = dict.fromkeys(row["paper"] for row in rows)
    return {paper: [*(verdicts[paper, v] for v in VERDICTS), choices[paper]] for paper in papers}


if __name__ == "__main__" and (found := counted(json.load(sys.stdin)["rows"])) != stated():
    sys.exit(f"{PAGE.name} states {stated()}, but the program gives {found}.")
