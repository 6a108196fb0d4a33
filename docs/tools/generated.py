"""The files of the manual that follow from others. They are kept in git, to be read in a clone."""

from . import keys
from .pages import DOCS

GENERATED = {
    DOCS / "reference" / "keys.md": keys.page,
}
