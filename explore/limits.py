"""The most that the app takes on. Anything larger belongs on the command line."""

UPLOAD_BYTES = 50_000_000  # of all the files together
UPLOAD_FILES = 20
REQUEST_BYTES = 5_000_000
AGENTS = 25_000
STEPS = 50_000_000  # in one replication: its agents and links, times its periods
CHANGES = 200
REPLICATIONS = 10_000
REPLAYED_PERIODS = 2_000
OPEN_CHAINS = 16  # the one that was used longest ago is forgotten
JOBS = 6  # at once; others wait
JOB_SECONDS = 600
