"""One module for each command, with `run(options, console) -> Answer`."""
