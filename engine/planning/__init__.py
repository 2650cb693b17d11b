"""The search for good release plans."""
