"""The kinds of disruption, and the one scheduler that plays them in every world."""
