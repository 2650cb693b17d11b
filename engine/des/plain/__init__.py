"""The quick way to simulate a plain fab: many replications abreast, one event of each in turn."""
