"""Keyed random streams.

A draw is a hash of (seed, replication, agent name, purpose, index), so it is the same in either
engine, on any worker, and whatever else is drawn. The first four make its key:

    uniform(run_key(seed, replication) ^ stream(name, purpose), index)

Both engines call the same compiled code.
"""

import hashlib
import json
from typing import Any

import numpy as np

from .compiling import rule
from .kernels import kernel

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def stream(name: str, purpose: str) -> int:
    """The part of a key that says who draws, and for what."""
    digest = hashlib.blake2b(json.dumps([name, purpose]).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


@rule
def _mix(bits: Any) -> Any:
    """The SplitMix64 finaliser. It needs 64-bit overflow, so only compiled code may call it."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@rule
def subkey(key: int, index: int) -> Any:
    """The key of a further stream, for a draw that needs several numbers. Compiled code only."""
    return np.int64(_mix(_mix(np.uint64(index) * _GOLDEN + _GOLDEN) ^ np.uint64(key)))


@kernel
def run_key(seed: int, replication: int) -> int:
    """The part of a key that says which replication this is."""
    return subkey(subkey(0, seed), replication)


@kernel
def uniform(key: int, index: int) -> float:
    """A number strictly between 0 and 1."""
    return ((subkey(key, index) & 0xFFFFFFFFFFFFF) + 0.5) * 2.0**-52
