"""Every page of the manual is run from top to bottom in an empty folder.

A block with a title, such as ```toml title="chain.toml", is written to that file. Python blocks
share one namespace. In a ```sh block, each line that starts with `supplyshock` must succeed, or be
refused if it ends in `# refused`. A ```text block shows what the last of those blocks printed: its
words must come in that order and without gaps, apart from where it says `...`. Other blocks and
other lines, such as those that install or test, are only for reading.
"""

import contextlib
import importlib
import inspect
import io
import json
import linecache
import re
import shlex
import shutil
import textwrap
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import supplyshock
from docs.tools import counts
from docs.tools.generated import NOTEBOOK, generated
from docs.tools.pages import BLOCK, DOCS, ROOT, TITLE
from support import command

PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
LOCAL_LINK = re.compile(r"\]\((?![a-z]+:|#)([^)#\s]+)")
RULES = re.compile(r"[─━]+")  # Their length depends on the terminal.


def each_of(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda p: p.relative_to(ROOT).as_posix())


def run_page(text, label):
    namespace, printed = {"__name__": "__main__"}, ""
    for block in BLOCK.finditer(text):
        body = textwrap.dedent(block["body"])
        if title := TITLE.search(block["options"]):
            Path(title[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(title[1]).write_text(body, encoding="utf-8")
            importlib.invalidate_caches()
        if block["language"] == "python":
            above = "\n" * text.count("\n", 0, block.start("body"))  # for the page's line numbers
            printed = run_code(above + body, f"<{label}, from line {len(above) + 1}>", namespace)
        elif block["language"] == "sh":
            lines = body.replace("\\\n", " ").splitlines()
            printed = "".join(run_line(line) for line in lines if line.startswith("supplyshock "))
        elif block["language"] == "text":
            assert shows(printed, body), f"The page shows\n{body}\nbut the output is\n{printed}"


def run_code(code, name, namespace):
    """Run code as a notebook does, so that the source of its classes can be found."""
    linecache.cache[name] = (len(code), None, code.splitlines(keepends=True), name)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(compile(code, name, "exec"), namespace)
    return printed.getvalue()


def run_line(line):
    arguments, target = shlex.split(line, comments=True)[1:], None
    if arguments[-2:-1] == [">"]:
        *arguments, _, target = arguments
    result = command(*arguments)
    assert result.exit_code == (2 if line.endswith("# refused") else 0), f"{line}\n{result.stderr}"
    if target:
        Path(target).write_text(result.stdout, encoding="utf-8")
    return result.output


def shows(printed, shown):
    def words(text):
        return f" {' '.join(RULES.sub(' ', text).split())} "

    pieces = [re.escape(words(piece).strip()) for piece in shown.split("...") if piece.strip()]
    return re.search(f" {' (?:.* )?'.join(pieces)} ", words(printed))


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # A page may import a file that it has written.
    plt.switch_backend("agg")
    yield
    plt.close("all")


@each_of([page for page in PAGES if page != NOTEBOOK.with_suffix(".md")])
def test_a_page_runs_and_prints_what_it_shows(page):
    run_page(page.read_text(encoding="utf-8"), page.name)


def test_the_guides_options_fit_the_tutorials_tables():
    guide = (DOCS / "guides" / "harden.md").read_text(encoding="utf-8")
    [options] = [each["body"] for each in BLOCK.finditer(guide) if each["language"] == "toml"]
    settings = shutil.copytree(DOCS / "tutorials" / "coffee", Path("coffee")) / "scenario.toml"
    settings.write_text(settings.read_text("utf-8") + options, encoding="utf-8")
    said = run_line("supplyshock harden coffee --budget 300 --rank revenue")
    assert shows(said, re.search(r"^What to do: [^`]+", guide, re.M)[0])


def test_the_notebook_runs_and_prints_what_its_page_shows():
    namespace = {"__name__": "__main__"}
    for number, cell in enumerate(json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]):
        if cell["cell_type"] == "code":
            printed = run_code("".join(cell["source"]), f"<cell {number}>", namespace)
            shown = "".join(line for output in cell["outputs"] for line in output["text"])
            assert printed.split() == shown.split()


@each_of(PAGES)
def test_a_page_links_only_to_files_that_exist(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    assert [link for link in LOCAL_LINK.findall(prose) if not (page.parent / link).exists()] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('```toml title="a.toml"\nworld = "x"\n```\n```sh\nsupplyshock check a.toml\n```', "world"),
        ("```python\nunits = 1\n```\n\n  ```python\n  assert units == 2, 'units'\n  ```", "units"),
        ("```python\nprint('loss', 150)\n```\n```text\nloss 15\n```", "The page shows"),
        ("```python\nprint('loss', 150)\n```\n```text\n50\n```", "The page shows"),
        ("```python\nprint('a b c')\n```\n```text\nc\n...\na\n```", "The page shows"),
        ("```sh\nsupplyshock check japan-2011  # refused\n```", "refused"),
    ],
)
def test_a_wrong_example_fails_its_page(text, message):
    with pytest.raises(AssertionError, match=message):
        run_page(text, "page")


def test_the_generated_files_are_up_to_date():
    stale = [file.name for file, text in generated().items() if file.read_text("utf-8") != text]
    assert stale == [], "Run: python -m docs.tools"


def test_the_reference_has_every_key_of_the_schema():
    page = (DOCS / "reference" / "keys.md").read_text(encoding="utf-8")
    tables = supplyshock.json_schema()["$defs"].values()
    keys = {key for table in tables for key in table.get("properties", ())}
    assert {key for key in keys if f"| `{key}` |" not in page} == {"kind", "$schema"}


def test_the_totals_of_reproduced_results_are_those_of_the_table():
    """The table itself takes minutes to check, which `.ci/run docs` does."""
    reproduced, *others, _, _ = map(sum, zip(*counts.stated().values(), strict=True))
    for page in (ROOT / "README.md", counts.PAGE):
        assert f"{reproduced} of the {reproduced + sum(others)}" in page.read_text(encoding="utf-8")


def test_the_citation_gives_the_version():
    assert f"\nversion: {supplyshock.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_every_exported_function_explains_its_parameters_and_its_result():
    exported = (getattr(supplyshock, name) for name in supplyshock.__all__)
    for function in filter(inspect.isfunction, exported):
        text = inspect.getdoc(function)
        entries = re.findall(r"^[\w, ]+(?=\n    )", text, re.M)
        explained = {name for entry in entries for name in entry.split(", ")}
        assert set(inspect.signature(function).parameters) <= explained, function.__name__
        assert "\nReturns\n" in text, function.__name__
