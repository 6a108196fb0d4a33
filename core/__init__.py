"""The lowest layer: compiling, records, random numbers, errors, limits and formatting."""
