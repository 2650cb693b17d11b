"""A share, typed as a percentage."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker

from planner_gui.widgets.number_boxes import PercentageBox


class PercentBox(PercentageBox):
    def __init__(
        self, name: str, least: float, most: float, take: Callable[[float], object]
    ) -> None:
        """The limits are percentages. `take` gets a share, once typing has ended."""
        super().__init__(decimals=1, minimum=least, maximum=most)
        self.setAccessibleName(name)
        self.setKeyboardTracking(False)
        self.valueChanged.connect(lambda percent: take(round(percent / 100, 9)))

    def show_share(self, share: float) -> None:
        # Setting the same value again would wipe out what is being typed.
        if round(100 * share, self.decimals()) != self.value():
            with QSignalBlocker(self):
                self.setValue(100 * share)


class TailBox(PercentBox):
    """The planner names the share of bad cases, and the engine the level that they lie beyond."""

    def __init__(self, take_level: Callable[[float], object]) -> None:
        super().__init__("Share of bad cases", 0.1, 50, lambda bad: take_level(round(1 - bad, 9)))

    def show_level(self, level: float) -> None:
        self.show_share(1 - level)
