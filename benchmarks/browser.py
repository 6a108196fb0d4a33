"""Starts a browser that stays offline."""

import shutil
import sys
from typing import Any

# Without these, Chromium calls home when it starts.
# Without these, Chromium calls home when it starts.
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def launched(driver: Any) -> Any:
    """The Chromium that is on PATH, under a driver of playwright's."""
    chromium = shutil.which("chromium") or sys.exit("There is no chromium on PATH. Install it.")
    return driver.chromium.launch(executable_path=chromium, args=_OFFLINE)
