"""MacKenzie, Barker and Santos (2014), in the market world."""

from ..study import Study
from . import firm, interaction, supplier, tables

STUDY = Study(
    authors="MacKenzie, Barker and Santos (2014)",
    subject="Suppliers and competing firms after a severe disruption",
    parts={
        "Tables 5 to 8: the three cases": tables.three_cases,
        "§4.3: one sample path": interaction.one_path,
        "§4.4: a growing chance of reopening": supplier.growing_chance,
        "§4.5: a supplier's sensitivity": supplier.sensitivity,
        "§4.6: a firm's sensitivity": firm.tornado,
    },
)
