"""What the process holds at one moment, and whether that is growing."""

import gc
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import psutil
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QGraphicsView

from planner_gui.application import free_memory

MOST_GROWTH = 0.03
"""Over the second half, as a share. Panes keep what they last showed, so counts do vary."""


class Census(NamedTuple):
    actions: int
    megabytes: float
    threads: int
    qt_objects: int
    python_objects: int

    @classmethod
    def take(cls, actions: int) -> "Census":
        free_memory()  # as the window does every half minute
        process = psutil.Process()
        roots = [QApplication.instance(), *QApplication.topLevelWidgets()]
        owned = [each for root in roots if not root.parent() for each in root.findChildren(QObject)]
        items = sum(len(each.scene().items()) for each in owned if isinstance(each, QGraphicsView))
        return cls(
            actions,
            process.memory_info().rss / 2**20,
            process.num_threads(),
            len(owned) + items,
            len(gc.get_objects()) + gc.get_freeze_count(),
        )


def growth(counts: Sequence[Census]) -> dict[str, tuple[float, float]]:
    """Along a line fitted to the second half: for each 1,000 actions, and in all as a share."""
    table = np.array([each for each in counts if 2 * each.actions >= counts[-1].actions], float)
    actions, slopes = table[:, 0], np.polyfit(table[:, 0], table, 1)[0]
    return {
        name: (1000 * slopes[at], slopes[at] * np.ptp(actions) / table[:, at].mean())
        for at, name in enumerate(Census._fields)
        if name not in ("actions", "threads")
    }
