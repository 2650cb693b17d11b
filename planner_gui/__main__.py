import sys

from planner_gui.launch import main

sys.exit(main())
