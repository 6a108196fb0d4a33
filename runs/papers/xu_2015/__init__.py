"""Xu, Zhuang and Liu (2015), in the contest world's daily game."""

from ..study import Study
from . import equilibria, responses

STUDY = Study(
    authors="Xu, Zhuang and Liu (2015)",
    subject="A defender's supply chain, against an attacker who responds",
    parts={
        "Table 2: the baseline equilibrium": equilibria.baseline,
        "Figures 4 and 5: the attacker's best response": responses.best_responses,
        "Table 3, Figures 6 and 7: one input at a time": equilibria.one_way_sweeps,
    },
)
