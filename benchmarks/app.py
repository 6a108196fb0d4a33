"""How long a slider of `supplyshock explore` takes to answer, in a real browser.

It needs the extra `browser`, and chromium on PATH. ADVENTURE_WORKS_DIR names that company's tables.
"""

import os
import statistics
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from supplyshock.explore.server import Server
from supplyshock.worlds import load

from .browser import chromium_on_path, launched
from .measuring import Figure

_MOVES = 7
# Drags a slider step by step. For each step, the milliseconds until its answer has been painted.
_DRAG = """async ([name, moves]) => {
  const slider = document.getElementsByName(name)[0], times = [];
  const changes = document.getElementById("changes");
  while (times.length < moves) {
    const drawn = new Promise((resolve) =>
      new MutationObserver(resolve).observe(changes, { childList: true }));
    const started = performance.now();
    slider.stepUp();
    slider.dispatchEvent(new Event("input"));
    await drawn;
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    times.push(performance.now() - started);
  }
  return times;
}"""


@contextmanager
def opened(scenario: str, **window: Any) -> Iterator[Any]:
    """A playwright page with the app on a scenario."""
    from playwright.sync_api import sync_playwright

    with warnings.catch_warnings(action="ignore"):
        server = Server(load(scenario))
    threading.Thread(target=server.run, daemon=True).start()
    with sync_playwright() as driver:
        browser = launched(driver)
        page = browser.new_page(viewport={"width": 1440, "height": 940}, **window)
        page.set_default_timeout(300_000)
        page.goto(server.address)
        page.wait_for_selector("#replay[data-ready]")
        yield page
    server.stop()


def settle(page: Any) -> None:
    """Wait until all replications are in."""
    page.wait_for_timeout(500)
    page.wait_for_selector("#replay:not(.stale) [data-done=true]")


def close(page: Any, name: str) -> None:
    """Choose a stage or a site by its name, and close it."""
    page.fill("#search", name)
    page.press("#search", "Enter")
    page.fill("#search", "")
    page.click("#break-it")


def figures(_: Path) -> Iterator[Figure]:
    if not (chromium_on_path() and find_spec("playwright")):
        print("  skipped: it needs the extra `browser`, and chromium on PATH")
        return
    chains = [("e-bikes", "e-bikes", "Taiwan gears", 150)]
    if folder := os.environ.get("ADVENTURE_WORKS_DIR"):
        chains.append(("Adventure Works", folder, "Superior Bicycles", 1000))
    for label, scenario, name, most in chains:
        with opened(scenario) as page:
            close(page, name)
            yield from _dragged(page, "outage duration", f"{label}, an outage's length", most)
            page.click("#to-mend")
            page.check('[name="Stock at its buyers"]')
            yield from _dragged(page, "Stock at its buyers cover", f"{label}, more stock", most)


def _dragged(page: Any, slider: str, label: str, most: float) -> Iterator[Figure]:
    """By the clock, and as the CPU time of the server and the page, which a busy machine keeps."""
    browser = page.context.new_cdp_session(page)
    browser.send("Performance.enable")

    def cpu_seconds() -> float:
        metrics = browser.send("Performance.getMetrics")["metrics"]
        return time.process_time() + next(m["value"] for m in metrics if m["name"] == "ProcessTime")

    page.wait_for_selector(f'[name="{slider}"]')
    page.evaluate(_DRAG, [slider, 3])  # The first moves compile, and cancel the replications.
    started, times = cpu_seconds(), page.evaluate(_DRAG, [slider, _MOVES])
    cpu = 1000 * (cpu_seconds() - started) / _MOVES
    yield Figure(
        f"{label}: median ms from slider to screen", statistics.median(times), at_most=most
    )
    yield Figure(f"{label}: CPU ms for each move", cpu)
