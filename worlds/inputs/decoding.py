"""From a file's bytes to text, however it was saved."""

import codecs
import locale
import re

from ...core.errors import InputError, shown, warn

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WESTERN = "cp1252"
_OTHER_PAGES = [f"cp{page}" for page in (1250, 1251, *range(1253, 1258), 874, 932, 936, 949, 950)]
# What another code page looks like when it is read as the Western one: a run of accented
# letters, or a sign within a word.
_GARBLED = re.compile(
    r"[^\x00-\x7f\xa0]{4}|[\ufffd¤¦¨¬¯¸ƒˆ˜Ÿ]|[£¥³¹¼¾¿][^\W\d]|[a-z]{2}[³¹]|[^\W\d][£¥¼¾¿]"
)
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][@-\xff]{0,60}")
_SAMPLE_BYTES = 200_000
_MEND = "Save it as UTF-8."
_SETTLE = 'Save it as UTF-8, or name its code page in the scenario, as in encoding = "cp1251".'


def is_encoding(name: str) -> bool:
    """Whether text can be read in an encoding of that name."""
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def decoded(data: bytes, label: object, page: str | None = None) -> str:
    """Bytes as text, with plain line endings and no byte-order mark.

    `page` is the encoding to use if they are not Unicode. Without it, one is guessed.
    """
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or (not page and _is_mostly_utf8(data)):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError.at(
                f"{label}, line {line}",
                f"is not {error.encoding.upper()} like the rest. Retype its accents. {_MEND}",
            ) from None
        text = _in_page(data, label, page) if page else _from_code_page(data, label)
    if "\0" in text:
        raise InputError.at(label, f"is not a text file. {_MEND}")
    # Old Windows programs end a file with Ctrl-Z, and double the carriage return.
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero in one half of each ASCII character.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > min(len(data), 2000) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    text = data[:_SAMPLE_BYTES].decode("utf-8", errors="replace")
    accented = len(text) - len(text.encode("ascii", errors="ignore"))
    return accented >= 2 * text.count("\ufffd") and accented > 0


def _in_page(data: bytes, label: object, page: str) -> str:
    try:
        return data.decode(page)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"is not in the encoding {shown(page)}. Set another, or save the file as UTF-8."
        raise InputError.at(f"{label}, line {line}", message) from None


def _from_code_page(data: bytes, label: object) -> str:
    """Nothing in a file says which code page it has, so the guess is shown with a word of it."""
    start = max(0, next(re.finditer(rb"[\x80-\xff]", data)).start() - 20)
    words = _FOREIGN_WORD.findall(data[start : start + _SAMPLE_BYTES])[:500]
    page = _likely_page(b" ".join(dict.fromkeys(words)))
    text = data.decode(page, errors="replace") if page else "\ufffd"
    if not page or "\ufffd" in text or "\0" in text:
        raise InputError.at(label, f"is not text in any encoding that can be told. {_SETTLE}")
    word = shown(words[0].decode(page, errors="replace"))
    warn(
        label,
        f"is not UTF-8, and was read in Windows code page {page[2:]}, which gives {word}. "
        f"Is that misspelt? {_SETTLE}",
    )
    return text


def _likely_page(words: bytes) -> str | None:
    # Detection is unreliable on a few names. So the page in which this machine's own Excel would
    # save is tried first, and then the Western one.
    own = locale.getencoding()
    if own in _OTHER_PAGES and "\ufffd" not in words.decode(own, errors="replace"):
        return own
    if not _GARBLED.search(words.decode(_WESTERN, errors="replace")):
        return _WESTERN
    from charset_normalizer import from_bytes

    pages = {codecs.lookup(page).name: page for page in _OTHER_PAGES}
    match = from_bytes(words, cp_isolation=list(pages)).best()
    return pages[codecs.lookup(match.encoding).name] if match else None
