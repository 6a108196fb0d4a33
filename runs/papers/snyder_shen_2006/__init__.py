"""Snyder and Shen (2006), in the network world.

As in the paper, DU is demand uncertainty and SU is supply uncertainty.
"""

from ..study import Study, StudyOutput, StudyScale
from . import centralization, frequency, hubs, placement, reliability, sourcing, unreliability


def _summary(scale: StudyScale) -> StudyOutput:
    """Table 5, judged on the base cases."""
    yield unreliability.conclusion(scale)
    yield frequency.conclusion(scale)
    yield centralization.conclusion(scale)
    yield placement.conclusion(scale)
    yield hubs.conclusion(scale)
    yield from sourcing.conclusions(scale)
    yield reliability.conclusion(scale)


STUDY = Study(
    authors="Snyder and Shen (2006)",
    subject="How the best strategy differs under demand (DU) and supply (SU) uncertainty",
    parts={
        "Study 1: the cost of unreliability": unreliability.study,
        "Study 2: order frequency": frequency.study,
        "Study 3: centralization": centralization.study,
        "Study 4: inventory placement": placement.study,
        "Study 5: hub and spoke": hubs.study,
        "Study 6: supplier redundancy": sourcing.redundancy,
        "Study 7: supplier flexibility": sourcing.flexibility,
        "Study 8: the cost of reliability": reliability.study,
        "Table 5: the summary": _summary,
    },
)
