"""`python -m docs.tools` rewrites the files of the manual that follow from others."""

from .generated import generated

for file, text in generated().items():
    file.parent.mkdir(exist_ok=True)
    file.write_text(text, encoding="utf-8", newline="\n")
