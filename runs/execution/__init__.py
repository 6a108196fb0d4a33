"""How every experiment is run: shared out over workers, stored as it goes, and merged in order."""
