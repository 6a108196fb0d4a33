"""Random numbers that depend only on who draws them, for what, and when."""
