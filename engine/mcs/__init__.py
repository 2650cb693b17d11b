"""Monte Carlo scoring: from the paths of a fab and of demand to cost and fill rate."""
