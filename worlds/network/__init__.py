"""All four kinds of agent on any acyclic graph (Snyder and Shen 2006, extended)."""
