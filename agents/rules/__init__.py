"""The papers' decision rules, as plain functions that both engines call."""
