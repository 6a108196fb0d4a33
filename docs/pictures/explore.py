"""Regenerates explore.png. Run it from the project's root: python -m docs.pictures.explore

It needs the extra `browser`, and chromium on PATH.
"""

from pathlib import Path

from benchmarks.app import close, opened, settle

from .saving import save_picture

PICTURE = Path(__file__).with_suffix(".png")


def photograph() -> bytes:
    """The only maker of seals is closed, and more stock of them nearly bridges the gap."""
    with opened("pumps", device_scale_factor=1.25) as page:
        close(page, "Bochum seals")
        page.click("#to-mend")
        page.check('[name="Stock at its buyers"]')
        page.fill('[name="Stock at its buyers cover"]', "2")
        settle(page)
        page.evaluate("document.activeElement.blur()")
        return page.screenshot()


if __name__ == "__main__":
    save_picture(photograph(), PICTURE)
