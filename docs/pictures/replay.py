"""Regenerates replay.png. Run it from the project's root: python -m docs.pictures.replay

It needs the extra `browser`, and chromium on PATH.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from benchmarks.browser import launched
from supplyshock.runs import SamplePath, sample_path
from supplyshock.viz import write_report
from supplyshock.worlds import load

from .saving import save_picture

PICTURE = Path(__file__).with_suffix(".png")


def liveliest(path: SamplePath) -> int:
    """The period with the most kinds of flow and of state."""
    kinds = path.flows.groupby("period")["via"].nunique()
    states = path.suppliers.groupby("period")[["closed", "moved", "struck"]].any().sum(axis=1)
    return int((2 * kinds + states).idxmax())


def photograph(report: Path, period: int) -> bytes:
    """The controls, the graph, the log and the first row of charts."""
    with sync_playwright() as driver:
        browser = launched(driver)
        page = browser.new_page(viewport={"width": 1280, "height": 900}, device_scale_factor=1.5)
        page.goto(report.as_uri())
        page.fill("#slider", str(period))
        page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
        top, bottom = (page.locator(part).first.bounding_box() for part in ("#controls", ".chart"))
        height = bottom["y"] + bottom["height"] - top["y"]
        clip = {"x": 10, "y": top["y"] - 10, "width": 1260, "height": height + 20}
        return page.screenshot(full_page=True, clip=clip)


if __name__ == "__main__":
    path = sample_path(load("contested-chain"))
    with TemporaryDirectory() as folder:
        shot = photograph(write_report(path, folder), liveliest(path))
    save_picture(shot, PICTURE)
