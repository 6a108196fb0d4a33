"""What a person takes away: the scenario as a file, and its report."""

import threading
from pathlib import Path
from tempfile import TemporaryDirectory

import tomli_w

from ..runs import replicate, run
from ..viz import write_report
from .chains import OpenChain
from .comparison import replications_of
from .jobs import Job
from .requests import WhatIf
from .what_if import after, before

_DRAWING = threading.Lock()  # matplotlib's settings are shared by all threads


def scenario_file(chain: OpenChain, asked: WhatIf, job: Job) -> None:
    """Tells the text of one file that needs no other."""
    scenario = before(chain, asked) if asked.earlier else after(chain, asked).scenario
    job.tell({"text": tomli_w.dumps(scenario.document())})


def report(chain: OpenChain, asked: WhatIf, job: Job) -> None:
    """Tells the text of the report that `supplyshock run` would write."""
    scenario = after(chain, asked).scenario
    outcome = run(scenario, replicate(scenario, replications_of(scenario), workers=1))
    job.check()
    with _DRAWING, TemporaryDirectory(prefix="supplyshock-") as folder:
        text = write_report(outcome, Path(folder)).read_text(encoding="utf-8")
    job.tell({"text": text})
