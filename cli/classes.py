"""From `--agent NAME=file.py:Class` to classes. Only this option ever causes a file to be run."""

import sys
import traceback
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from ..core.errors import InputError, suggestion


def classes_from(options: list[str]) -> dict[str, Any]:
    """The class that each name or pattern is given."""
    classes, run = {}, cache(_run)
    for option in options:
        (name, _, reference), place = option.rpartition("="), f"--agent {option}"
        file, _, kind = reference.rpartition(":")
        if not (name and file and kind):
            raise InputError.at(place, "needs a name, a file and a class: store=rules.py:Smoother.")
        if not Path(file).is_file():
            raise InputError.at(place, f"there is no file {file}. Check the path.")
        known = {n: each for n, each in run(Path(file).resolve()).items() if isinstance(each, type)}
        if kind not in known:
            raise InputError.at(place, f"{file} has no class {kind}. {suggestion(kind, known)}")
        classes[name] = known[kind]
    return classes


def _run(file: Path) -> dict[str, Any]:
    """The names that a file defines. It may import the files beside it.

    Its module stays out of `sys.modules`, so that workers are sent its classes whole. It is read
    afresh, since Python's own cache misses an edit of the same length within the same second.
    """
    module = ModuleType(f"{file.stem} (--agent)")
    module.__file__ = str(file)
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))
    sys.modules[module.__name__] = module  # For a dataclass, which looks its module up.
    try:
        exec(compile(file.read_bytes(), file, "exec", dont_inherit=True), vars(module))
    except InputError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(file)]
        line = lines[-1] if lines else getattr(error, "lineno", 1)
        raise InputError.at(f"{file}, line {line}", f"{type(error).__name__}: {error}") from None
    finally:
        del sys.modules[module.__name__]
    return vars(module)
