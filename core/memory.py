"""Python's memory: when it looks for cycles, and how it says that it has run out."""

import errno
import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager

# What starting a thread and loading a library say when there is no room for them.
_NO_ROOM = re.compile(r"can't start new thread|failed to map segment|bad_alloc|not enough memory")


@contextmanager
def uncollected() -> Iterator[None]:
    """Within it nothing looks for cycles, which would pass over all that is built, many times."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def is_out_of_memory(error: BaseException) -> bool:
    """Whether an error, or its cause, is a lack of memory in any of its forms."""
    return (
        isinstance(error, MemoryError)
        or getattr(error, "errno", None) == errno.ENOMEM
        or bool(_NO_ROOM.search(str(error)))
        or bool(error.__cause__ and is_out_of_memory(error.__cause__))
    )
