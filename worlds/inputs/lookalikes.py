"""Text that looks the same on a screen, and is stored in another way."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase

_SPECIAL_SPACE = re.compile(r"[^\S\x00-\x7f]")


def as_typed(text: str) -> str:
    """Text as a keyboard gives it: with plain spaces, and accents joined to their letters."""
    return text if text.isascii() else _SPECIAL_SPACE.sub(" ", unicodedata.normalize("NFC", text))


def as_seen(name: str) -> str:
    """A name without what does not show: how accents are stored, and the kind of space."""
    return " ".join(as_typed(name).split())


def loosely(name: str) -> str:
    """A name without what a slip may change: case, the width of letters, and a final point."""
    return as_seen(unicodedata.normalize("NFKC", name)).casefold().rstrip(".")


def twins(names: Iterable[str], alike: Callable[[str], str]) -> dict[str, str]:
    """Each name that is `alike` to an earlier one without being the same, with that one."""
    first: dict[str, str] = {}
    return {n: twin for n in names if (twin := first.setdefault(alike(n), n)) != n}


def fitting(pattern: str, names: Iterable[str]) -> list[str]:
    """The names that a pattern fits: "Taiwan *" does so after a no-break space too."""
    typed = as_typed(pattern)
    return [name for name in names if fnmatchcase(as_typed(name), typed)]
