"""Experiments over many variants of a scenario."""
