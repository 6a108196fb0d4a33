"""The public plots. A module named after a command also lays out that command's page."""
