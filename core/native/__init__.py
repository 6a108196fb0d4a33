"""All that the project knows of numba. Nothing here is imported until a kernel runs."""
