"""Which closure would hurt most, and where stock would soften it."""
