"""`python -m docs.tools` rewrites the files of the manual that follow from others."""

from .generated import GENERATED

for file, write in GENERATED.items():
    file.write_text(write(), encoding="utf-8", newline="\n")
