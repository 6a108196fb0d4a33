"""Compiles a user's class. No kernel depends on this code, and nothing of it is cached on disk."""
