"""Units as headers state them: `days`, `%`, `000s`, `EUR per unit per year`."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, Literal, NamedTuple

TimeUnit = Literal["day", "week", "month"]

_IN_A_YEAR = {"day": 365, "week": 52, "month": 12, "quarter": 4, "year": 1}
_SPELLINGS = {
    "day": "d day days tag tage jour jours día días dias",
    "week": "w wk wks week weeks woche wochen semaine semaines semana semanas",
    "month": "m mo mos mth mths month months monat monate mois mes meses",
    "quarter": "qtr quarter quarters",
    "year": "y yr yrs year years annum jahr jahre année año años",
}
_TIMES = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}

_CODES = (
    "usd cad aud nzd sgd hkd twd mxn eur gbp inr jpy cny rmb chf sek nok dkk pln czk huf ron "
    "try rub brl zar krw thb idr myr php vnd aed sar ils"
)
# A sign may stand for several currencies.
_MONEY = {code: {code} for code in _CODES.split()} | {
    **{word: {"eur"} for word in ("€", "euro", "euros")},
    **{word: set(_CODES.split()[:8]) for word in ("$", "dollars")},
    "£": {"gbp"},
    "₹": {"inr"},
    "¥": {"jpy", "cny", "rmb"},
}
_GOODS = {
    "units": "unit units pc pcs piece pieces ea each item items qty stk stück",
    "kg": "kg kgs",
    "tonnes": "t ton tons tonne tonnes",
    "pounds": "lb lbs",
    "litres": "l litre litres liter liters",
    "pallets": "pallet pallets",
    "cases": "case cases",
    "boxes": "box boxes",
}
_POWERS = {
    3: "k thousand thousands 000 000s 1000 1000s tsd",
    6: "mn mio million millions",
}
_ADVERBS = {
    "day": "daily",
    "week": "weekly",
    "month": "monthly",
    "quarter": "quarterly",
    "year": "yearly annual annually pa",
}
# What each word says: a field of `Unit`, and its value.
_WORDS: dict[str, tuple[str, Any]] = {
    **{word: ("time", unit) for word, unit in _TIMES.items()},
    **dict.fromkeys(["period", "periods"], ("time", "period")),
    **{word: ("money", frozenset(codes)) for word, codes in _MONEY.items()},
    **dict.fromkeys(["%", "pct", "percent", "percentage"], ("is_percent", True)),
    **{
        word: (field, value)
        for field, table in {"goods": _GOODS, "power": _POWERS, "per": _ADVERBS}.items()
        for value, words in table.items()
        for word in words.split()
    },
}
_FILLERS = {"in", "of", "x", "calendar", "avg", "average", "mean", "fraction", "order", "#"}
_PER = ("per", "/", "pro", "par", "por")
# Units whose length in periods depends on a calendar that we do not have.
_UNCONVERTIBLE = re.compile(
    r"h|hrs?|hours?|hourly|minutes?|mins|secs?|seconds?|shifts?|fortnights?|wd|"
    r"work|working|business|(work|working|business)days?"
)
_WORD = re.compile(r"[^\W\d_]+|\d+s?|[%/$€£¥₹#]")
_BRACKETS = re.compile(r"[(\[{](.*)[)\]}]")


class Unit(NamedTuple):
    """What a header says of the numbers below it."""

    time: str | None = None  # they are days, weeks and so on
    per: str | None = None  # they are for each day, week and so on
    power: int = 0  # 3 for thousands
    is_percent: bool = False
    money: frozenset[str] | None = None  # the currencies that it may be
    goods: str | None = None


def unit_named(word: str) -> str | None:
    """The day, week, month, quarter or year that a word or an abbreviation stands for."""
    return _TIMES.get(word.casefold())


def periods_in(unit: str, time_unit: str) -> float:
    """How many periods a unit lasts. A week is 7 days; a year 365 days, 52 weeks or 12 months."""
    if {unit, time_unit} == {"day", "week"}:
        return 7 if unit == "week" else 1 / 7
    return _IN_A_YEAR[time_unit] / _IN_A_YEAR[unit]


def words_in(text: str) -> list[str]:
    """The words, numbers and signs of a header, in lower case. `LeadTime` is two words."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text)).casefold()
    text = re.sub(r"\bp\.a\b", "pa", re.sub(r"(?<=1)[,.' ](?=000)|\b0 ?(-|–|to) ?1\b", "", text))
    return _WORD.findall(text)


def bracketed(header: str) -> list[str]:
    """The words that a header has in brackets."""
    match = _BRACKETS.search(unicodedata.normalize("NFKC", header))
    return words_in(match[1]) if match else []


def unit_of(words: Sequence[str]) -> Unit | None:
    """The unit that some words spell, or `None` if they are not wholly understood."""
    said: dict[str, Any] = {}
    is_divisor, has_money = False, any(word in _MONEY for word in words)
    for word in words:
        if word in _PER or word in _FILLERS:
            is_divisor = word in _PER
            continue
        if word not in _WORDS:
            return None
        is_million = word == "m" and has_money and not is_divisor
        field, value = ("power", 6) if is_million else _WORDS[word]
        if is_divisor and field not in ("time", "goods"):
            return None
        if said.setdefault("per" if is_divisor and field == "time" else field, value) != value:
            return None
        is_divisor = False
    return Unit(**said)


def is_meant_as_unit(words: Sequence[str]) -> bool:
    """Whether some words state a unit, even one that cannot be converted, such as hours."""
    meant = [word for word in words if word not in _FILLERS]
    known = (word in _WORDS or word in _PER or _UNCONVERTIBLE.fullmatch(word) for word in meant)
    return bool(meant) and (any(word in _PER for word in meant[:2]) or all(known))


def shifted(number: float, power: int) -> float:
    """A number times a power of ten. Moving the point keeps 7% equal to 0.07 to the last bit."""
    return float(Decimal(str(number)).scaleb(power)) if power else number
