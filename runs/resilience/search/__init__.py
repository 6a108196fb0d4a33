"""The search behind `harden`: a model proposes plans, and the simulator judges them."""
