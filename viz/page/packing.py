"""Packs arrays of numbers small enough to travel inside a page. `data.js` unpacks them."""

import base64
import zlib

import numpy as np
from numpy.typing import ArrayLike


class Pack:
    """Many arrays, as one run of 32-bit floats: exact to seven digits."""

    def __init__(self) -> None:
        self._parts: list[bytes] = []
        self._length = 0

    def add(self, values: ArrayLike) -> dict[str, list[int]]:
        """Add an array, and give the note that stands for it in a JSON document."""
        with np.errstate(over="ignore"):
            numbers = np.asarray(values, "<f4")
        self._parts.append(numbers.tobytes())
        start, self._length = self._length, self._length + numbers.size
        return {"packed": [start, self._length]}

    def raw(self) -> bytes:
        """All the arrays, as they are."""
        return b"".join(self._parts)

    def text(self) -> str:
        """All the arrays, deflated and in base 64."""
        return base64.b64encode(zlib.compress(self.raw(), 4)).decode()
