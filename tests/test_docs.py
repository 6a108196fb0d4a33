"""Every page of the manual is run from top to bottom in an empty folder.

A block with a title, such as ```toml title="chain.toml", is written to that file. Python blocks
share one namespace. In a ```sh block, each line that starts with `supplyshock` must succeed. Other
blocks and other lines, such as those that install or test, are only for reading.
"""

import re
import shlex
import textwrap
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from support import command

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

BLOCK = re.compile(r"^ *```(?P<language>\w*)(?P<options>.*)\n(?P<body>(?:.*\n)*?) *```$", re.M)
TITLE = re.compile(r'title="(.+?)"')
LOCAL_LINK = re.compile(r"\]\((?![a-z]+:|#)([^)#\s]+)")

each_page = pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix()
)


def run_page(text, label):
    namespace = {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        body = textwrap.dedent(block["body"])
        if title := TITLE.search(block["options"]):
            Path(title[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(title[1]).write_text(body, encoding="utf-8")
        if block["language"] == "python":
            above = "\n" * text.count("\n", 0, block.start("body"))  # for the page's line numbers
            exec(compile(above + body, label, "exec"), namespace)
        elif block["language"] == "sh":
            for line in body.replace("\\\n", " ").splitlines():
                if line.startswith("supplyshock "):
                    run_line(line)


def run_line(line):
    arguments, target = shlex.split(line, comments=True)[1:], None
    if arguments[-2:-1] == [">"]:
        *arguments, _, target = arguments
    result = command(*arguments)
    assert result.exit_code == 0, f"{line}\n{result.stderr}"
    if target:
        Path(target).write_text(result.stdout, encoding="utf-8")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    yield
    plt.close("all")


@each_page
def test_a_page_runs(page):
    run_page(page.read_text(encoding="utf-8"), str(page))


@each_page
def test_a_page_links_only_to_files_that_exist(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    assert [link for link in LOCAL_LINK.findall(prose) if not (page.parent / link).exists()] == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('```toml title="a.toml"\nworld = "x"\n```\n```sh\nsupplyshock check a.toml\n```', "world"),
        ("```python\nunits = 1\n```\n\n  ```python\n  assert units == 2, 'units'\n  ```", "units"),
    ],
)
def test_a_wrong_example_fails_its_page(text, message):
    with pytest.raises(AssertionError, match=message):
        run_page(text, "page")
