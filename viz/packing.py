"""Packs arrays of numbers small enough to travel inside a page. `data.js` unpacks them."""

import base64
import zlib

import numpy as np
from numpy.typing import ArrayLike


class Pack:
    """Many arrays, as one compressed run of 32-bit floats: exact to seven digits."""

    def __init__(self) -> None:
        self._parts: list[np.ndarray] = []
        self._length = 0

    def add(self, values: ArrayLike) -> dict[str, list[int]]:
        """Add an array, and give the note that stands for it in a JSON document."""
        with np.errstate(over="ignore"):
            self._parts.append(np.asarray(values, "<f4").ravel())
        start, self._length = self._length, self._length + len(self._parts[-1])
        return {"packed": [start, self._length]}

    def text(self) -> str:
        """All the arrays, deflated and in base 64."""
        return base64.b64encode(zlib.compress(np.concatenate(self._parts).tobytes(), 4)).decode()
