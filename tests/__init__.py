"""A regular package, or the `tests` that some libraries install, such as Ciw, would hide it."""
