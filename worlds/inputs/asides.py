"""What a table holds beside its data: signs for an empty cell, footnotes and totals."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, TypeGuard

from ...core import limits

_NOTHING = re.compile(
    r"[-–—−_./]+|n\.?[/ ]?a\.?|n\.?/?[dv]\.?|k\. ?a\.|nan|null|none|nil|<na>|\\n|"
    r"\(?(blank|empty)\)?|not (applicable|available)",
    re.IGNORECASE,
)
_UNKNOWN = re.compile(r"t\.?b\.?[acd]\.?|\?+|unknown|to be (determined|confirmed)", re.IGNORECASE)

_TOTAL = (
    r"(?:grand ?|sub-? ?|sous-)?tota(?:l|ls|le|les|li|ux|al|lt|is)|sum|summe|summa|suma|somme|"
    r"somma|soma|gesamt(?:summe|ergebnis)?|insgesamt|zwischensumme|ergebnis|razem|ogółem|celkem|"
    r"spolu|összesen|yhteensä|toplam|i alt|jumlah|tổng|итого|итог|всего|разом|σύνολο|المجموع"
)
_EASTERN_TOTAL = "合计|合計|总计|總計|総計|小计|小計|합계|총계|소계|รวม"
_IS_TOTAL = re.compile(rf"\W*(?:{_TOTAL}|{_EASTERN_TOTAL})\W*", re.IGNORECASE)
_HAS_TOTAL = re.compile(rf"\b(?:{_TOTAL})\b|{_EASTERN_TOTAL}", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d]{2}")  # Dates and numbers have none, which is far quicker to see.

_NOTE = re.compile(
    r"[*†‡]|```|# |//|(sources?|notes?|nb|quelle|hinweis|stand|fuente|nota|remarks?) ?:",
    re.IGNORECASE,
)
_PROSE = re.compile(r"#|\(?\d\) |.*[:：](\s|[^\x00-\x7f])|(\S+\s+){4}\S|(page|end of) ", re.I)


def is_placeholder(cell: Any) -> bool:
    """Whether a cell says that it has no value, as `n/a`, `-` and `TBD` do."""
    if not isinstance(cell, str) or len(cell) > 20:
        return False
    return bool(_NOTHING.fullmatch(unicodedata.normalize("NFKC", cell))) or is_pending(cell)


def is_pending(cell: str) -> bool:
    """Whether a cell says that there is a value, which its author did not know."""
    return bool(_UNKNOWN.fullmatch(cell))


def is_total_label(cell: Any) -> bool:
    """Whether a cell is just a word for a total."""
    return isinstance(cell, str) and bool(_IS_TOTAL.fullmatch(cell))


def has_total_label(cell: Any) -> bool:
    """Whether a cell has such a word in it, as "Q1 total" and "Total Energies" do."""
    return isinstance(cell, str) and bool(_WORD.search(cell) and _HAS_TOTAL.search(cell))


def is_marked_note(cell: Any) -> bool:
    """Whether a cell starts as a footnote does."""
    return isinstance(cell, str) and bool(_NOTE.match(cell))


def is_prose(cell: Any) -> bool:
    """Whether a cell reads more like a remark than like a name."""
    return isinstance(cell, str) and bool(_NOTE.match(cell) or _PROSE.match(cell[:200]))


def is_number(cell: Any) -> TypeGuard[float]:
    """Whether a cell is a number, which a truth is not."""
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def is_amount(cell: Any) -> TypeGuard[float]:
    """Whether a cell is a number from 0 to the most that a scenario takes."""
    return is_number(cell) and 0 <= cell <= limits.MAGNITUDE


class Sums:
    """The sums of columns over some rows, against which a row of totals is known."""

    def __init__(self, rows: Iterable[Mapping[str, float]] = ()) -> None:
        self._sums: dict[str, float] = {}
        self._counts: Counter[str] = Counter()
        for row in rows:
            self.add(row)

    def add(self, numbers: Mapping[str, float]) -> None:
        """Count in a row's numbers, by header."""
        for header, number in numbers.items():
            self._sums[header] = self._sums.get(header, 0) + number
            self._counts[header] += bool(number)

    def matches(self, numbers: Mapping[str, float]) -> int:
        """How many of a row's numbers are these sums. A mere copy of one row matches in none."""
        equal = [
            header
            for header, number in numbers.items()
            if number and math.isclose(number, self._sums.get(header, 0), rel_tol=1e-6)
        ]
        return len(equal) if any(self._counts[header] > 1 for header in equal) else 0
