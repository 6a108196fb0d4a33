"""A table reads as the clean one does, or says why it cannot."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest
from hypothesis import given, strategies as st

from supplyshock.core import limits
from supplyshock.worlds import InputError, InputWarning
from supplyshock.worlds.inputs.numerals import readings
from supplyshock.worlds.inputs.tables import read_table

CLEAN = [{"name": "007", "stock": 1200, "risk": 0.05}, {"name": "1E5", "stock": 30.5}]
MESSY = {
    "clean": "name,stock,risk\n007,1200,0.05\n1E5,30.5,\n",
    "semicolons": "name;stock;risk\n007;1200;0.05\n1E5;30.5;",
    "tabs": "name\tstock\trisk\n007\t1200\t0,05\n1E5\t30,5\t\n",
    "german": "name;stock;risk\n007;1.200;0,05\n1E5;30,5;\n",
    "french": "name;stock;risk\n007;1\u202f200,00 €;5\xa0%\n1E5;30,5;\n",
    "swiss": "name;stock;risk\n007;1'200;5%\n1E5;30.5;\n",
    "quoted commas": 'name,stock,risk\n007,"1.200","0,05"\n1E5,"30,5",\n',
    "thousands": 'name,stock,risk\n007,"$1,200",5.0%\n1E5,30.5\n',
    "exponents": "name;stock;risk\n007;1,2E+03;5e-2\n1E5;３０．５;\n",
    "declared": "sep=|\nname|stock|risk\n007|1200|.05\n1E5|30.5|\n",
    "titles": "Our chain, 2026; draft\nStock\n\nname;stock;risk\n007;1200;0,05\n1E5;30,5;\n",
    "empty rows": ",,\nname,stock,risk\n\n007,1200,0.05\n,,\n \n1E5,30.5,\n,,\n",
    "padded": ' name , stock , risk\n "007" , 1200 , 0.05\n1E5\xa0,30.5,\n',
    "last commas": "name,stock,risk\n007,1200,0.05,\n1E5,30.5,,\n",
    "shifted": ",name,stock,risk\n,007,1200,0.05\n,1E5,30.5,\n",
    "notes": 'note,name,stock,risk\n"1,5; see\nabove",007,1200,0.05\n6" pipe,1E5,30.5,\n',
}


def rows_in(file, sheet=None):
    table = read_table(file, sheet, known=lambda text: text.lower() in ("name", "stock", "risk"))
    values = [header for header in ("stock", "risk") if header in table.headers]
    return list(table.rows(values, text=["name"]).values())


@pytest.fixture
def read(tmp_path):
    def rows(text):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return rows_in(tmp_path / "t.csv")

    return rows


@pytest.mark.parametrize("form", MESSY)
def test_a_messy_table_reads_as_the_clean_one(read, form):
    assert read(MESSY[form]) == CLEAN


@given(st.integers(0, 10**12), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_amount_reads_back_in_any_convention(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert readings(text) == {marks[1]: cents / 100}


def test_a_percentage_is_exact():
    assert [readings(f"{n}%")["."] for n in (7, 14, 57)] == [0.07, 0.14, 0.57]


@pytest.mark.parametrize("text", ["1_000", "1 2", "1,2,3", "1.2.3", "nan", "inf", "(5)", "5²", "."])
def test_what_is_not_a_number_is_not_taken_for_one(text):
    assert not readings(text)


def test_a_column_settles_its_own_decimal_mark(read):
    rows = read("name;stock;risk\na;1.250;0.5\nb;2,5;0.125\nc;1;1.250\n")
    assert [(row["stock"], row["risk"]) for row in rows] == [(1250, 0.5), (2.5, 0.125), (1, 1.25)]


def test_a_comma_file_has_decimal_points_and_a_guess_at_thousands_is_told(read):
    assert read("name,stock\na,1.250\n")[0]["stock"] == 1.25
    with pytest.warns(InputWarning, match='row 2, column stock: "1,250" was read as 1250'):
        assert read('name,stock\na,"1,250"\n')[0]["stock"] == 1250


def test_a_column_with_no_header_is_told(read):
    with pytest.warns(InputWarning, match="row 2, column 3: has no header"):
        assert read("name;stock;\na;1;ask Purchasing\n") == [{"name": "a", "stock": 1}]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("name;stock\na;1.250\n", "row 2, column stock: .*ambiguous: it may be 1.25 or 1250"),
        ("name;stock\na;1,250\n", "ambiguous"),
        ("name;stock\na;0.5\nb;0,5\nc;1,250\n", "row 4.*mixes decimal points and commas"),
        ("name,stock,risk\na,1,5,0.1\n", "row 2: has 4 cells, and the header has 3"),
        ("name,stock,risk\na,1,\nb,1,200,\n", "row 3: has 4 cells"),
        ('name,stock\n"a,1\nb,2\n', "row 2: has a quote that is not closed"),
        ("name,stock,stock\na,1,2\n", "row 1, column stock: is there twice"),
        ("name,stock\na,1e999\n", "row 2, column stock: is inf"),
        ("name,stock\n#N/A,1\n", "row 2, column name: holds the error #N/A"),
        ("\n\n", "is empty"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(read, text, expected):
    with pytest.raises(InputError, match=expected):
        read(text)


def test_too_many_rows_columns_or_cells_are_refused(read):
    for body in (
        "\n" * limits.ROWS,
        "," * limits.COLUMNS,
        ("," * 9 + "\n") * (limits.CELLS // 9 + 1),
    ):
        with pytest.raises(InputError, match="over the limit"):
            read(f"name,stock\na,1\n{body}")


def workbook(rows, title="Nodes"):
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Ask Purchasing before you edit this"])
    sheet = book.create_sheet(title)
    for row in rows:
        sheet.append(row)
    return book, sheet


def rewritten(book, file, change):
    """Save a workbook with the markup of its last sheet changed."""
    book.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            data = old.read(name)
            new.writestr(name, change(data) if name.endswith("sheet2.xml") else data)
    return file


@pytest.mark.parametrize("asked", ["nodes", None])
def test_a_sheet_reads_as_the_clean_table(tmp_path, asked):
    rows = [["Our chain"], [], ["name", "stock", "risk"], [7, 1200, "5%"], [], ["1E5", "30,5"]]
    book, sheet = workbook(rows, " NODES ")
    sheet["A4"].number_format = "000"
    book.save(tmp_path / "t.xlsx")
    assert rows_in(tmp_path / "t.xlsx", asked) == CLEAN


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    book, sheet = workbook([["name", "stock"], ["a", 5], ["b"], ["c"]])
    sheet.merge_cells("B2:B3")
    book.save(tmp_path / "t.xlsx")
    assert [row.get("stock") for row in rows_in(tmp_path / "t.xlsx")] == [5, 5, None]


def test_a_formula_gives_its_stored_result_and_a_wrong_size_hides_no_row(tmp_path):
    def calculated(markup):
        markup = markup.replace(b"<v />", b"<v>6</v>").replace(b"<v></v>", b"<v>6</v>")
        return markup.replace(b"A1:B2", b"A1:A1")

    book, _ = workbook([["name", "stock"], ["a", "=2*3"]])
    assert rows_in(rewritten(book, tmp_path / "t.xlsx", calculated)) == [{"name": "a", "stock": 6}]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("=2*3", "is a formula with no stored result"),
        ("#DIV/0!", "holds the error #DIV/0!"),
        (datetime.date(2026, 5, 1), "is the date"),
    ],
)
def test_a_cell_with_no_value_is_refused_unless_it_is_a_note(tmp_path, cell, expected):
    workbook([["name", "stock", "note"], ["a", cell, cell]])[0].save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match=f"sheet Nodes, row 2, column stock: {expected}") as error:
        rows_in(tmp_path / "t.xlsx")
    assert len(error.value.problems) == 1


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda markup: b'<!DOCTYPE x [<!ENTITY a "b">]>' + markup, "XML entities"),
        (lambda markup: markup + b" " * limits.UNPACKED_BYTES, "unpacks to over the limit"),
        (lambda markup: markup.replace(b'<row r="2"', b'<row r="99999999"'), "over the limit"),
        (lambda markup: markup[:-40], "is damaged"),
    ],
)
def test_a_hostile_or_damaged_workbook_is_refused(tmp_path, change, expected):
    book, _ = workbook([["name", "stock"], ["a", 5]])
    with pytest.raises(InputError, match=expected):
        rows_in(rewritten(book, tmp_path / "t.xlsx", change), "nodes")


def test_a_zero_that_a_writer_stored_in_place_of_a_result_is_refused(tmp_path):
    def zero(markup):
        return markup.replace(b"<v />", b"<v>0</v>").replace(b"<v></v>", b"<v>0</v>")

    book, _ = workbook([["name", "stock"], ["a", "=2*3"]])
    with pytest.raises(InputError, match=r"row 2, column stock: .*never calculated"):
        rows_in(rewritten(book, tmp_path / "t.xlsx", zero))
    book.calculation.fullCalcOnLoad = None  # As a spreadsheet saves it.
    assert rows_in(rewritten(book, tmp_path / "t.xlsx", zero)) == [{"name": "a", "stock": 0}]


def test_a_strict_workbook_reads_as_the_usual_one(tmp_path):
    workbook([["name", "stock"], ["a", 5]])[0].save(usual := io.BytesIO())
    with zipfile.ZipFile(usual) as old, zipfile.ZipFile(tmp_path / "t.xlsx", "w") as new:
        for name in old.namelist():
            pattern = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
            new.writestr(name, re.sub(pattern, rb"purl.oclc.org/ooxml/\1", old.read(name)))
    assert rows_in(tmp_path / "t.xlsx") == [{"name": "a", "stock": 5}]


def opendocument(file, *rows):
    """Each cell is text, or the attributes of an element with no text."""

    def cell(text):
        if "=" in text:
            return f"<table:table-cell {text}/>"
        shown = f"<text:p>{text}</text:p>"
        return f'<table:table-cell office:value-type="string">{shown}</table:table-cell>'

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "manifest")
    )
    calc = 'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces} {calc}><office:body><office:spreadsheet>"
            f'<table:table table:name="nodes">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file


def test_an_opendocument_sheet_reads_with_its_merged_cells_and_percentages(tmp_path):
    merged = 'office:value-type="float" office:value="1200" table:number-rows-spanned="2"'
    percent = 'office:value-type="percentage" office:value="0.05"'
    rest = 'table:number-columns-repeated="16000"'
    rows = [rest], ["name", "stock", "risk", rest], ["007", merged, percent], ["1E5"]
    file = opendocument(tmp_path / "t.ods", *rows)
    assert rows_in(file) == [CLEAN[0], {"name": "1E5", "stock": 1200}]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ('table:formula="of:=2*3"', "row 2, column stock: .*never calculated"),
        ('table:formula="of:=2*3" office:value-type="float" office:value="0"', "never calculated"),
        ('office:value-type="string" calcext:value-type="error"', "holds the error"),
        ('office:value-type="date" office:date-value="2026-05-01"', "is the date"),
        (
            'office:value-type="float" office:value="1" table:number-columns-repeated="9999999"',
            "limit",
        ),
    ],
)
def test_an_opendocument_cell_with_no_value_is_refused(tmp_path, cell, expected):
    with pytest.raises(InputError, match=expected):
        rows_in(opendocument(tmp_path / "t.ods", ["name", "stock"], ["a", cell]))


def test_a_short_row_that_may_hide_a_thousands_comma_is_told(read):
    with pytest.warns(InputWarning, match="row 2: is a short row.* 1,200 was read as two"):
        read("name,stock,risk,note\na,1,200\n")


def test_a_missing_sheet_and_an_old_workbook_are_explained(tmp_path):
    workbook([["name"], ["a"]], "Node")[0].save(tmp_path / "t.xlsx")
    with pytest.raises(InputError, match=r'no sheet named "nodes"\. Did you mean "Node"'):
        rows_in(tmp_path / "t.xlsx", "nodes")
    (tmp_path / "t.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    with pytest.raises(InputError, match=r"Save it as an \.xlsx"):
        rows_in(tmp_path / "t.xls")


@pytest.mark.parametrize("tag", [b"<row />", b"<c/>"])
def test_a_sheet_past_the_limits_is_refused_before_it_is_read(tmp_path, tag):
    def padded(markup):  # The stray < would be called damage, if reading came that far.
        return markup.replace(b"</sheetData>", b"<" + tag * (limits.CELLS + 1))

    book, _ = workbook([["name", "stock"], ["a", 5]])
    with pytest.raises(InputError, match="sheet Nodes: is over the limit"):
        rows_in(rewritten(book, tmp_path / "t.xlsx", padded), "nodes")


def test_a_lack_of_memory_is_not_blamed_on_the_workbook(tmp_path, monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    workbook([["name", "stock"], ["a", 5]])[0].save(tmp_path / "t.xlsx")
    monkeypatch.setattr(openpyxl, "load_workbook", exhausted)
    with pytest.raises(MemoryError):
        rows_in(tmp_path / "t.xlsx")
