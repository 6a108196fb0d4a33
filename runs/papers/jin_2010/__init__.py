"""Jin, Liu and Zhuang (2010), in the contest world's per-cycle game."""

from ..study import Study
from . import tables

STUDY = Study(
    authors="Jin, Liu and Zhuang (2010)",
    subject="Stock or a backup for a defender, against an attacker of uncertain strength",
    parts={
        "Table 3: inventory protection": tables.inventory,
        "Table 4: capacity backup": tables.backup,
    },
)
