"""The most that we accept: well above real use, and below what would exhaust a machine."""

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 100_000_000
NESTING = 32
ROWS = 1_048_576  # as in Excel
COLUMNS = 16_384  # as in Excel
CELLS = 5_000_000  # of a table, or values of a scenario file
AGENTS = 250_000
LINKS = 1_000_000  # about all the rows that a sheet has
BATCHES = 2**28  # of orders, goods under way and work in process, in one run: 8 GB
PERIODS = 10_000_000
REPLICATIONS = 100_000_000
MAGNITUDE = 1e15
SEED = 2**63 - 1
POINTS = 100_000  # of a sweep, a sensitivity analysis or a search
SUMMARY_ROWS = 20_000_000
KEPT_VALUES = 20_000_000  # past this, replications are summarised and not kept one by one
COMPARED = 100  # variants in one comparison
WORKERS = 1024
TRIAL_REPLICATIONS = 10_000  # of a stress test or of hardening
