"""Offers a known key or column for an unknown one, but only for a slip of the pen.

A name that merely looks alike may mean something else: `safety_stock` is not `base_stock`.
"""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

from ...core.formatting import listed

_LONGEST = 60
_MOST_LISTED = 40


def misspelt(word: str, known: Iterable[str]) -> str | None:
    """The known name that has the same words as this one, give or take a letter."""
    typed = _words(word[:_LONGEST])
    scores = {name: _likeness(typed, _words(name)) for name in known}
    best = max(scores, key=lambda name: scores[name], default=None)
    return best if best and scores[best] else None


def key_hint(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the key that was meant, or else lists them."""
    known = list(known)
    match = misspelt(word, known)
    return f'Did you mean "{match}"?' if match else f"The keys are {listed(known, _MOST_LISTED)}."


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())


def _likeness(typed: list[str], known: list[str]) -> float:
    if len(typed) == len(known):
        return min(map(_word_likeness, typed, known), default=0)
    ratio = SequenceMatcher(None, "".join(typed), "".join(known)).ratio()
    return ratio if ratio >= 0.9 else 0


def _word_likeness(typed: str, known: str) -> float:
    ratio = SequenceMatcher(None, typed, known).ratio()
    shorter, longer = sorted((typed, known), key=len)
    is_cut = shorter in ("prob", "dist", "cap", "proc", "init") and longer.startswith(shorter)
    is_swapped = sorted(typed) == sorted(known) and ratio >= 0.6
    return ratio if ratio >= 0.8 or is_cut or is_swapped else 0
