"""Numbers as spreadsheets write them: `1,234.5`, `1.234,5`, `1 234`, `5%`, `$12`."""

import re
from functools import lru_cache


class Percent(float):
    """A number that its cell shows as a percentage, so that a header's % must not scale it."""


_DRESSED = re.compile(
    r"(?P<sign>[-+−]?)(?:[$€£¥₹]\s?)?(?P<digits>[0-9.,][0-9.,'’\s]*?)"
    r"(?:[eE](?P<power>[-+]?[0-9]{1,3}))?\s?(?:(?P<percent>%)|[$€£¥₹])?"
)
# Most cells, for which the rest is too slow. Three decimals could be thousands.
_PLAIN = re.compile(r"[0-9]{1,15}(\.([0-9]{1,2}|[0-9]{4,20}))?")
_LONGEST = 60
# As East Asian keyboards type them.
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，％－", "0123456789.,%-")


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    groups = rf"[1-9]\d{{0,2}}(?:[{separator}'’\s]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:{re.escape(separator)}\d\d)+{re.escape(separator)}\d{{3}}"
    return re.compile(rf"(?P<whole>{groups}|{lakhs}|\d*)(?:{re.escape(mark)}(?P<part>\d*))?")


_BY_MARK = {".": _pattern(".", ","), ",": _pattern(",", ".")}


@lru_cache(maxsize=4096)
def readings(text: str) -> dict[str, float]:
    """What a cell is worth under each decimal mark with which it is a number."""
    if _PLAIN.fullmatch(text):
        return {".": float(text)} if "." in text else dict.fromkeys(".,", int(text))
    dressed = _DRESSED.fullmatch(text.translate(_FULL_WIDTH)) if len(text) <= _LONGEST else None
    if not dressed:
        return {}
    sign = "-" if dressed["sign"] in ("-", "−") else ""
    power = int(dressed["power"] or 0) - (2 if dressed["percent"] else 0)
    found: dict[str, float] = {}
    for mark, pattern in _BY_MARK.items():
        match = pattern.fullmatch(dressed["digits"])
        if match and (match["whole"] or match["part"]):
            whole, part = re.sub(r"\D", "", match["whole"]), match["part"]
            # Moving the point in the text keeps 7% equal to 0.07 to the last bit.
            exact = f"{sign}{whole or 0}.{part or 0}e{power}"
            found[mark] = int(sign + whole) if part is None and not power else float(exact)
    return found


def marks_shown(cells: list[str]) -> set[str]:
    """The decimal marks that some of these cells prove to be in use."""
    return {next(iter(found)) for found in map(readings, set(cells)) if len(found) == 1}
