"""The one handle that a long engine call takes."""

import copy
from collections.abc import Callable

import numpy as np

from engine.errors import Cancelled


class Progress:
    """Carries progress and partial results out of a long call, and a cancel request into it.

    `on_report(fraction, stage)` and `on_partial(result)` run on the thread that made the call.
    `cancel` may come from any thread.
    """

    def __init__(
        self,
        on_report: Callable[[float, str], None] | None = None,
        on_partial: Callable[[object], None] | None = None,
    ) -> None:
        self._on_report = on_report
        self._on_partial = on_partial
        self._span = (0.0, 1.0)
        self._stage = self._round = ""
        # An array, so that a compiled kernel can watch it too.
        self.stop_flag = np.zeros(1, np.int64)

    def cancel(self) -> None:
        self.stop_flag[0] = 1

    @property
    def cancelled(self) -> bool:
        return bool(self.stop_flag[0])

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    def report(self, fraction: float) -> None:
        """Say how much of this part is done. Raises `Cancelled` if a stop was asked for."""
        self.check()
        if self._on_report:
            stage = ", ".join(filter(None, (self._stage, self._round)))
            self._on_report(self._overall(fraction), stage)

    def publish(self, partial: object) -> None:
        if self._on_partial:
            self._on_partial(partial)

    def part(self, start: float, end: float, stage: str = "") -> "Progress":
        """A handle for the share of this work between two fractions."""
        part = copy.copy(self)
        part._span = (self._overall(start), self._overall(end))
        part._stage = stage or self._stage
        return part

    def again(self, label: str) -> "Progress":
        """A handle for doing this work once more. Its stages carry the label."""
        repeat = copy.copy(self)
        repeat._round = label
        return repeat

    def _overall(self, fraction: float) -> float:
        start, end = self._span
        return start + (end - start) * min(max(fraction, 0.0), 1.0)
