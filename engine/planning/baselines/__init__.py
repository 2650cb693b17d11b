"""The plans to beat: what a planner would release without the search."""
