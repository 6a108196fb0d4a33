"""Speed and memory, against peers and against targets. Run `python -m benchmarks`."""
