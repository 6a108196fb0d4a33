"""The paper's three cases, as changes to the bundled example."""

from ....worlds import load

# The paper's numbering.
SUPPLIERS = {"Renesas": 1, "Merck": 2, "ToyotaHondaJapan": 3, "NissanJapan": 4}
FIRMS = {"Detroit": 1, "ToyotaHonda": 2, "Nissan": 3}

RELOCATION = load("japan-2011")
SERVICE = RELOCATION.with_values({"suppliers.*.relocation": None})
PROFIT_ONLY = SERVICE.with_values({"firms.*.service_weight": 0})

# §3.3 can be read in two ways. The default divides by the firms' present demand.
BY_VOLUME = RELOCATION.with_values({"theta_basis": "baseline"})
BY_VOLUME_READING = "θ as a share of the supplier's normal volume"
TWO_THETAS = "No single rule for updating θ gives both the paper's tables and its §4.3 and §4.5."
