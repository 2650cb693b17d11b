"""Operation times, capacity loading and a first fab from scans (Rossetti and Clark 1995)."""
