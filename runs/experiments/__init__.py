"""Runs of a scenario, and experiments over many variants of it."""
