"""How the plans to beat look on the trade-off chart."""

from engine.planning.baselines.result import CHASE, LEVEL, LINEAR_PROGRAM, MRP
from planner_gui import theme


def rival_look(name: str) -> tuple[str, str, str]:
    """Its colour, the sign in its key, and pyqtgraph's name for that shape."""
    return {
        CHASE: (theme.MUTED, "✚", "+"),
        LEVEL: (theme.FROZEN, "■", "s"),
        MRP: (theme.CAPACITY, "▲", "t1"),
        LINEAR_PROGRAM: (theme.DONE, "✖", "x"),
    }[name]
