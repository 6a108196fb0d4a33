"""From a file, a folder or an example's name to a scenario of any world."""
