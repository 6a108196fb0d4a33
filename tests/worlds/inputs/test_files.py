"""Text is the same however it was saved."""

import locale

import pytest

from supplyshock.core import limits
from supplyshock.worlds import InputError, InputWarning
from supplyshock.worlds.inputs.decoding import decoded
from supplyshock.worlds.inputs.files import read_bytes

TEXT = "name,city\nplant,São Paulo\nshop,Zürich\n"


@pytest.fixture(autouse=True)
def western_machine(monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_marks_encodings_and_line_endings_change_nothing(mark, encoding, ending):
    assert decoded((mark + TEXT.replace("\n", ending)).encode(encoding), "f") == TEXT


@pytest.mark.parametrize(
    ("names", "page"),
    [
        ("São Paulo", "1252"),
        ("L’Oréal – Besançon, Malmö, 5 m³ £", "1252"),
        ("Łódź, Gdańsk, Wrocław", "1250"),
        ("Склад Москва", "1251"),
        ("東京工場", "932"),
        ("上海工厂", "936"),
    ],
)
def test_a_code_page_is_read_and_named_in_a_warning(names, page):
    with pytest.warns(InputWarning, match=f"code page {page}"):
        assert decoded(f"name\n{names}\n".encode(f"cp{page}"), "f") == f"name\n{names}\n"


def test_the_machines_own_code_page_is_tried_first(monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1250")
    with pytest.warns(InputWarning, match="Plzeň"):
        assert decoded("Plzeň".encode("cp1250"), "f") == "Plzeň"


def test_a_file_in_two_encodings_is_refused_at_the_line():
    with pytest.raises(InputError, match="f, line 4: is not UTF-8 like the rest"):
        decoded(TEXT.encode() + "Köln".encode("cp1252"), "f")


def test_binary_data_is_refused():
    with pytest.raises(InputError, match="not a text file"):
        decoded(b"name,city and more\0\0of it", "f")


def test_a_file_over_the_limit_is_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="over the limit of 50 MB"):
        read_bytes(tmp_path / "big.csv")
