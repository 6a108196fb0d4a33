"""The files of the manual that follow from others. They are kept in git, to be used in a clone."""

from pathlib import Path

from . import keys
from .notebook import notebook
from .pages import BLOCK, DOCS, TITLE

TUTORIALS = DOCS / "tutorials"
NOTEBOOK = TUTORIALS / "researcher.ipynb"


def generated() -> dict[Path, str]:
    """The text of each: the reference of keys, the notebook, and the analyst's tables."""
    blocks = BLOCK.finditer((TUTORIALS / "analyst.md").read_text(encoding="utf-8"))
    return {
        DOCS / "reference" / "keys.md": keys.page(),
        NOTEBOOK: notebook(NOTEBOOK.with_suffix(".md")),
        **{
            TUTORIALS / title[1]: b["body"] for b in blocks if (title := TITLE.search(b["options"]))
        },
    }
