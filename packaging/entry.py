"""Both of the bundle's programs start here. Their file names tell them apart."""

import sys
from pathlib import Path

if Path(sys.executable).stem.endswith("-cli"):
    from engine.cli.main import main
else:
    from planner_gui.launch import main

sys.exit(main())
