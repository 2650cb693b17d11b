"""Both of the bundle's programs start here. Their file names tell them apart."""

import sys
from pathlib import Path

# On Linux one is a link to the other, whose name only the command line keeps.
if any(Path(name).stem.endswith("-cli") for name in (sys.executable, sys.argv[0])):
    from engine.cli.main import main
else:
    from planner_gui.launch import main

sys.exit(main())
