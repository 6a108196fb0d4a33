"""Closures of a network, and the shortcuts that make thousands of them quick."""
