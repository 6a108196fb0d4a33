"""Saves a picture of the manual with few colours, so that it is small."""

from io import BytesIO
from pathlib import Path

from PIL import Image


def save_picture(png: bytes, file: Path, colours: int = 256, side: int | None = None) -> None:
    """With a `side`, it is shrunk to fit a square of so many pixels."""
    picture = Image.open(BytesIO(png)).convert("RGB")
    if side:
        picture.thumbnail((side, side))
    picture.quantize(colours, Image.Quantize.MAXCOVERAGE).save(file, optimize=True)
