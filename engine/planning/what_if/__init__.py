"""Scenarios, compared with the study as it stands."""
