"""Starts a browser that stays offline, for benchmarks, tests and the manual's pictures."""

import shutil
import sys
from typing import Any

# Without these, Chromium calls home when it starts.
_OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


def chromium_on_path() -> str | None:
    """The program, under any of its usual names."""
    found = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    return next(filter(None, found), None)


def launched(driver: Any) -> Any:
    """That browser, under a driver of playwright's."""
    chromium = chromium_on_path() or sys.exit("There is no chromium on PATH. Install it.")
    return driver.chromium.launch(executable_path=chromium, args=_OFFLINE)
