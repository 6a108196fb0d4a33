"""The parts of a page: figures, cards and the data of a replay."""
