"""A defender whose effort in a contest rests on a supply that fails (Jin 2010; Xu 2015)."""
