"""Models of one product's demand, fitted to its own history."""
