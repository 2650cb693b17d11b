"""Statistical tools that several analyses share."""
