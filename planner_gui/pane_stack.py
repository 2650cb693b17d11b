"""The panes, each made when it is first wanted: together they would double the time to launch."""

from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QStackedWidget

from planner_gui.steps import Step
from planner_gui.workspace import Workspace

if TYPE_CHECKING:
    from planner_gui.panes.pane import Pane

_HOMES = {
    Step.FAB: ("fab", "FabPane"),
    Step.SCANS: ("scans", "ScansPane"),
    Step.CALIBRATION: ("calibration", "CalibrationPane"),
    Step.DEMAND: ("demand", "DemandPane"),
    Step.HISTORY: ("history", "HistoryPane"),
    Step.TRAIN: ("training", "TrainingPane"),
    Step.PLAN: ("plan", "PlanPane"),
    Step.TRADE_OFFS: ("trade_offs", "TradeOffsPane"),
    Step.WHAT_IF: ("what_if", "WhatIfPane"),
    Step.RISK: ("risk", "RiskPane"),
}
_PAUSE_MILLISECONDS = 30


class Panes(Mapping[Step, "Pane"]):
    def __init__(self, workspace: Workspace, go: Callable[[Step], None]) -> None:
        self.stack = QStackedWidget()
        self.made: dict[Step, Pane] = {}
        self._workspace, self._go = workspace, go
        self._chores: Iterator[object] = iter(())
        self._timer = QTimer(self.stack, interval=_PAUSE_MILLISECONDS)
        self._timer.timeout.connect(self._do_a_chore)

    def __getitem__(self, step: Step) -> "Pane":
        if step not in self.made:
            self.made[step] = pane = _kind(step)(self._workspace)
            pane.step_wanted.connect(self._go)
            self.stack.addWidget(pane)
        return self.made[step]

    def __iter__(self) -> Iterator[Step]:
        return iter(Step)

    def __len__(self) -> int:
        return len(Step)

    def prepare(self, on_imported: Callable[[], object]) -> None:
        """Make the rest in idle moments. Other threads may import only after `on_imported`."""

        def chores() -> Iterator[object]:
            try:
                yield from map(_kind, Step)
            finally:
                on_imported()
            yield from map(self.rehearse, Step)

        self._chores = chores()
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()

    def rehearse(self, step: Step) -> None:
        """Lay out and paint a pane out of sight: the first time is the slowest."""
        if step in self.made:
            return
        pane = self[step]
        pane.resize(self.stack.size())
        if self._workspace.document.model is None:  # with one, a pane would start its jobs
            pane.refresh()
        pane.take_shape()
        pane.grab()

    def _do_a_chore(self) -> None:
        hand_is_busy = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        if not hand_is_busy and next(self._chores, self) is self:
            self.stop()


def _kind(step: Step) -> Callable[[Workspace], "Pane"]:
    module, name = _HOMES[step]
    return getattr(import_module(f"planner_gui.panes.{module}"), name)
