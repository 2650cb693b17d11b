"""A seeded random walk through the real window: `python -m benchmarks.walk`."""
