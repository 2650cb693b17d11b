"""Components: what a plan needs to buy, and whether the supply can feed it."""
