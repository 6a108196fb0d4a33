"""A cache of kernels on disk that cannot go stale.

numba notices an edit only in the kernel's own file, not in the rules that it calls. So a build is
filed under a digest of all the code and constants that the kernel can reach.
"""

import hashlib
import logging
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime.nrt import rtsys

from ..compiling import CALLABLE, ON_DEMAND, QUESTIONS

# Older builds of a kernel are cleared away. A few are kept, for those who switch between branches.
_BUILDS_KEPT = 8


def reachable_digest(function: Any, *more: object) -> str:
    """A digest of a function, and of every function and constant that it names, at any remove.

    A rule that is compiled on demand has a build of its own, and counts only by its name.
    """
    digest, seen = hashlib.blake2b(_compiler_source(), digest_size=10), {function}
    waiting = [*more, *_parts_of(function)]
    while waiting:
        value = waiting.pop()
        value = getattr(value, "py_func", value)
        if isinstance(value, FunctionType) and value in QUESTIONS:
            waiting += [QUESTIONS[value], CALLABLE[value]]
        elif not isinstance(value, FunctionType):
            digest.update(value.tobytes() if hasattr(value, "flags") else repr(value).encode())
        elif (body := CALLABLE.get(value, value)) in ON_DEMAND:
            waiting += [body.__module__, body.__qualname__, body.__annotations__["return"]]
        elif body not in seen:
            seen.add(body)
            waiting += _parts_of(body)
    return digest.hexdigest()


@cache
def _compiler_source() -> bytes:
    return b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))


def _parts_of(function: Any) -> list[Any]:
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    return [function.__defaults__, *enclosed, *_named_by(function.__code__, function.__globals__)]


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


class KernelCache(FunctionCache):
    """numba's cache, in which a file that is damaged or cannot be written only costs a compile."""

    told = False

    def __init__(self, function: Any, purpose: str) -> None:
        super().__init__(function)
        self._cache_path = numba.config.CACHE_DIR or self._cache_path  # pyright: ignore
        self._prefix = f"{function.__module__}.{function.__qualname__}.{purpose}."

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Each signature has a file of its own, so that two processes cannot mix theirs up.
        stamp = reachable_digest(self._py_func, str(sig), numba.__version__)
        self._cache_file = IndexDataCacheFile(self._cache_path, self._prefix + stamp, stamp)
        try:
            # numba's own method first imports all that it can compile, which a load never needs.
            rtsys.initialize(target_context)
            build = self._load_overload(sig, target_context)
        except Exception:  # Unpickling a damaged file can raise anything.
            build = None
            with suppress(OSError):
                self.flush()
        if not (build or KernelCache.told):
            KernelCache.told = True
            notice = "Compiling the simulator for this kind of work. Later runs of it skip this."
            logging.getLogger("supplyshock").info(notice)
        return build

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)
            folder = Path(self._cache_path)
            indexes = sorted(folder.glob(f"{self._prefix}*.nbi"), key=os.path.getmtime)
            for index in indexes[:-_BUILDS_KEPT]:
                for file in folder.glob(f"{index.stem}*.nb?"):
                    file.unlink()
