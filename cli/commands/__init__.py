"""The commands. What is slow to import waits until it is used, so that `--help` is quick."""
