"""Runs the benchmarks, and prints each figure beside its target."""

import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

from . import app, chains, classes, commands, company, engines, hardening, large, release, scaling

GROUPS = {
    "compile": commands.compile_times,
    "release": release.figures,
    "peers": engines.against_peers,
    "engines": engines.small_worlds,
    "classes": classes.figures,
    "scaling": scaling.figures,
    "commands": commands.figures,
    "app": app.figures,
    "company": company.figures,
    "large": large.figures,
    "chains": chains.figures,
    "hardening": hardening.figures,
}


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"some of {', '.join(GROUPS)}; by default, all")
    groups = parser.parse_args().groups or list(GROUPS)
    if unknown := set(groups) - set(GROUPS):
        parser.error(f"there is no group {unknown.pop()}. Choose from {', '.join(GROUPS)}.")

    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    missed = 0
    with tempfile.TemporaryDirectory() as scratch:
        for group in groups:
            print(f"\n{group}")
            for figure in GROUPS[group](Path(scratch)):
                print(f"  {figure}", flush=True)
                missed += figure.missed
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
