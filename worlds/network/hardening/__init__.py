"""What can be bought to protect a network, and a quick model of what it would do."""
