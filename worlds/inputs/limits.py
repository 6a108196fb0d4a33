"""The most that we accept: well above real use, and below what would exhaust a machine."""

FILE_BYTES = 50_000_000
AGENTS = 50_000
PERIODS = 10_000_000
REPLICATIONS = 100_000_000
MAGNITUDE = 1e15
SEED = 2**63 - 1
