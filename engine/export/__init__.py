"""A plan for people outside Fabplan: one gathering step, and a thin writer for each format."""
