"""Compiles kernels on first use, with a cache on disk that cannot go stale.

numba notices an edit only in the kernel's own file, not in the rules that it calls. So a kernel
is cached under a name that holds a digest of all the source that it can reach.
"""

import hashlib
import logging
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache

from ..agents.rules import engines
from ..agents.rules.engines import JIT_OPTIONS, Function

_WORLDS = Path(__file__).parent
_SHARED_RULES = (
    *sorted(Path(engines.__file__).parent.glob("*.py")),
    *sorted(_WORLDS.glob("chance/*.py")),
    *sorted(_WORLDS.glob("disruptions/*.py")),
    _WORLDS / "inputs" / "limits.py",
    _WORLDS / "records.py",
    _WORLDS / "responses.py",
    Path(__file__),
)


@cache
def source_digest(folder: Path) -> str:
    """A digest of the shared rules and of the code in one folder, such as a world's."""
    digest = hashlib.blake2b(digest_size=8)
    for file in (*_SHARED_RULES, *sorted(folder.rglob("*.py"))):
        digest.update(file.read_bytes())
    return digest.hexdigest()


def compiled(function: Function) -> Function:
    """Make a function a kernel: machine code that Python calls, and that releases the GIL."""
    source = Path(function.__code__.co_filename)
    stamp = source_digest(source.parent)
    kernel = FunctionType(function.__code__, function.__globals__, argdefs=function.__defaults__)
    kernel.__qualname__ = f"{function.__name__}.{stamp}"
    # Left unsaid, a kernel would inherit inlining from the first rule that calls it.
    dispatcher: Any = numba.njit(nogil=True, forceinline=False, **JIT_OPTIONS)(kernel)
    with suppress(RuntimeError):  # No folder is writable: compile in each process.
        dispatcher._cache = _ForgivingCache(kernel)
    _NOTICE.kernels[dispatcher] = f"{source.stem}.{function.__name__}."
    return cast(Function, dispatcher)


class _ForgivingCache(FunctionCache):
    """numba's cache, in which a file that is damaged or cannot be written only costs a compile."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            build = super().load_overload(sig, target_context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that compile at once can file one signature's build under another's.
        return build if build and build.signature.args == tuple(sig) else None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


class _CompileNotice(event.Listener):
    """Tells the user why a first run is slow, and clears away the kernel's outdated builds."""

    def __init__(self) -> None:
        self.kernels: dict[Any, str] = {}
        self._told = False

    def on_start(self, event: Any) -> None:
        if event.data["dispatcher"] in self.kernels and not self._told:
            self._told = True
            logging.getLogger("supplyshock").info("Compiling the simulator. Later runs skip this.")

    def on_end(self, event: Any) -> None:
        kernel = event.data["dispatcher"]
        if kernel in self.kernels and kernel.stats.cache_path:
            for build in Path(kernel.stats.cache_path).glob(f"{self.kernels[kernel]}*.nb?"):
                if kernel.py_func.__qualname__ not in build.name:
                    with suppress(OSError):
                        build.unlink()


_NOTICE = _CompileNotice()
event.register("numba:compile", _NOTICE)
