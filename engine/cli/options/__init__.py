"""Each command's options. Nothing here loads the engine, so that help comes at once."""
