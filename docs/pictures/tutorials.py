"""Regenerates the tutorials' pictures. Run it as `python -m docs.pictures.tutorials`."""

import contextlib
import json
import runpy
from pathlib import Path
from tempfile import TemporaryDirectory

import supplyshock as ss

from ..tools.generated import NOTEBOOK, TUTORIALS
from .saving import save_picture

PICTURES = Path(__file__).parent
WIDTH = 900


def draw() -> None:
    """Write every picture to the present folder. The researcher's tutorial saves its own."""
    coffee = ss.load(TUTORIALS / "coffee")
    ss.plot_risk_map(ss.stress(coffee)).figure.savefig("coffee-risk.png")
    ss.plot_hardening(ss.harden(coffee, budget=300, rank="revenue")).figure.savefig(
        "coffee-plan.png"
    )
    cells = json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]
    code = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    Path("tutorial.py").write_text("\n".join(code), encoding="utf-8")
    runpy.run_path("tutorial.py", run_name="__main__")


if __name__ == "__main__":
    with TemporaryDirectory() as folder, contextlib.chdir(folder):
        draw()
        for file in Path().glob("*.png"):
            save_picture(file.read_bytes(), PICTURES / file, 128, WIDTH)
