"""Coverage-guided fuzzing of the four parsers: `python -m benchmarks.fuzz`."""
