"""Compiles kernels on first use, with a cache on disk that cannot go stale.

numba notices an edit only in the kernel's own file, not in the rules that it calls. So a build is
filed under a digest of all the code and constants that the kernel can reach.
"""

import hashlib
import logging
import os
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

from .compiling import JIT_OPTIONS, Function

# Older builds of a kernel are cleared away. A few are kept, for those who switch between branches.
_BUILDS_KEPT = 8
_COMPILER = [Path(__file__), Path(__file__).with_name("compiling.py")]


def compiled(function: Function) -> Function:
    """Make a function a kernel: machine code that Python calls, and that releases the GIL."""
    # Left unsaid, a kernel would inherit inlining from the first rule that calls it.
    dispatcher: Any = numba.njit(nogil=True, forceinline=False, **JIT_OPTIONS)(function)
    with suppress(RuntimeError):  # No folder is writable: compile in each process.
        dispatcher._cache = _KernelCache(function)
    return cast(Function, dispatcher)


def reachable_digest(function: Any) -> str:
    """A digest of a function, and of every function and constant that it names, at any remove."""
    digest, seen, waiting = hashlib.blake2b(digest_size=10), set(), [function]
    digest.update(b"".join(file.read_bytes() for file in _COMPILER))
    while waiting:
        value = waiting.pop()
        value = getattr(value, "py_func", None) or getattr(value, "compiled_as", value)
        if not isinstance(value, FunctionType):
            digest.update(value.tobytes() if hasattr(value, "flags") else repr(value).encode())
        elif value not in seen:
            seen.add(value)
            waiting += [value.__defaults__, *(c.cell_contents for c in value.__closure__ or ())]
            waiting += _named_by(value.__code__, value.__globals__)
    return digest.hexdigest()


def _named_by(code: CodeType, namespace: dict[str, Any]) -> list[Any]:
    found: list[Any] = [code.co_code, code.co_names]
    for constant in code.co_consts:
        found += _named_by(constant, namespace) if isinstance(constant, CodeType) else [constant]
    for value in (namespace[name] for name in code.co_names if name in namespace):
        if not isinstance(value, ModuleType):
            found.append(value)
        elif value.__name__ not in ("math", "numpy"):
            found += [vars(value)[name] for name in code.co_names if name in vars(value)]
    return found


class _KernelCache(FunctionCache):
    """numba's cache, in which a file that is damaged or cannot be written only costs a compile."""

    told = False

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # The digest waits until now, since a kernel may name rules further down its file.
        stamp, function = reachable_digest(self._py_func), self._py_func
        self._cache_path = numba.config.CACHE_DIR or self._cache_path  # pyright: ignore
        self._prefix = f"{function.__module__}.{function.__qualname__}."
        name = f"{self._prefix}{stamp}-{numba.__version__}"
        self._cache_file = IndexDataCacheFile(self._cache_path, name, stamp)
        try:
            build = super().load_overload(sig, target_context)
        except Exception:  # Unpickling a damaged file can raise anything.
            build = None
            with suppress(OSError):
                self.flush()
        # Two processes that compile at once can file one signature's build under another's.
        if build and build.signature.args == tuple(sig):
            return build
        if not _KernelCache.told:
            _KernelCache.told = True
            logging.getLogger("supplyshock").info("Compiling the simulator. Later runs skip this.")
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)
            folder = Path(self._cache_path)
            indexes = sorted(folder.glob(f"{self._prefix}*.nbi"), key=os.path.getmtime)
            for index in indexes[:-_BUILDS_KEPT]:
                for file in folder.glob(f"{index.stem}*.nb?"):
                    file.unlink()
