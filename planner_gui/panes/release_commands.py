"""What the keys and the context menu do to the selected periods of a plan."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.study import Study
from planner_gui.document import Document
from planner_gui.panes.move_dialog import MoveDialog
from planner_gui.panes.releases_sheet import ReleasesSheet, why_fixed
from planner_gui.plan_edits import Move, Shift
from planner_gui.plots.drag_chart import DragChart
from planner_gui.plots.period_choice import LARGE_STEP
from planner_gui.timeline import Timeline
from planner_gui.views import TOTAL
from planner_gui.widgets.grid_sheet import offer
from planner_gui.wording import sentence

TITLES = {Shift: "change releases", Move: "move lots"}


@dataclass(eq=False)
class _Run:
    """Presses of one kind. Each is worked out from the run's start, or a mix would drift."""

    kind: object
    start: np.ndarray
    lots: float = 0
    study: Study | None = None
    """As the last press left it."""


def _highest(lots: np.ndarray, periods: tuple[int, ...], views: list[int]) -> float:
    seen = lots.sum(axis=0, keepdims=True) if views == [TOTAL] else lots[views]
    return float(seen[:, periods].max())


class ReleaseCommands:
    def __init__(self, document: Document, chart: DragChart, sheet: ReleasesSheet) -> None:
        self._document, self._chart, self._sheet = document, chart, sheet
        self.view = 0
        self._run: _Run | None = None
        menu, many = sheet.menu, LARGE_STEP
        menu.addSeparator()
        self._lock = offer(menu, "Lock or unlock", "Ctrl+L", self._toggle_lock)
        self._unlock_all = offer(menu, "Unlock all", "", lambda: document.set_locked(()))
        menu.addSeparator()
        offer(menu, "1 lot more", "Ctrl+Up", partial(self.step, 1))
        offer(menu, "1 lot fewer", "Ctrl+Down", partial(self.step, -1))
        offer(menu, f"{many} lots more", "PgUp", partial(self.step, many))
        offer(menu, f"{many} lots fewer", "PgDown", partial(self.step, -many))
        menu.addSeparator()
        for lots, text, keys in ((1, "1 lot", "Ctrl"), (many, f"{many} lots", "Ctrl+Shift")):
            offer(menu, f"Move {text} earlier", f"{keys}+Left", partial(self._pass_on, lots, -1))
            offer(menu, f"Move {text} later", f"{keys}+Right", partial(self._pass_on, lots, 1))
        offer(menu, "Move lots…", "Ctrl+M", self._ask_and_move)
        for widget in (chart, sheet):
            widget.addActions(menu.actions())
        menu.addSeparator()
        menu.addAction("Select all\tCtrl+A", lambda: chart.choose(range(len(chart.lots))))
        menu.aboutToShow.connect(self._word_menu)
        chart.menu_wanted.connect(menu.popup)
        chart.stepped.connect(self.step)
        sheet.selectionModel().selectionChanged.connect(self._end_run)

    def step(self, lots: int) -> None:
        if periods := self._free_selection():
            self._press(Shift(periods, lots))

    @property
    def _views(self) -> list[int]:
        """In the table, the products whose cells are selected; on the chart, the one it shows."""
        count = len(self._document.study.products)
        rows = sorted({row for row, _ in self._sheet.places() if row < count})
        if self._sheet.window().focusWidget() is not self._sheet or not rows:
            return [self.view]
        return [TOTAL] if self.view == TOTAL and len(rows) == count else rows

    def _causes(self) -> list[str]:
        """By period: why it cannot be changed, or nothing."""
        views = self._views
        return [
            max(why_fixed(self._document, view, period) for view in views)
            for period in range(len(self._chart.lots))
        ]

    def _selection(self) -> tuple[int, ...]:
        if not self._chart.selected:
            self._chart.choose([self._chart.current])
        return self._chart.selected

    def _free_selection(self) -> tuple[int, ...]:
        """If there is none, the planner is told why."""
        selected, causes = self._selection(), self._causes()
        if not (free := tuple(period for period in selected if not causes[period])):
            self._sheet.refused.emit(sentence(causes[selected[0]]))
        return free

    def _targets(self) -> list[int]:
        selected = self._chart.selected
        return [at for at, cause in enumerate(self._causes()) if not cause and at not in selected]

    def _pass_on(self, lots: int, way: int) -> None:
        """To the nearest free period before or after the selection."""
        if periods := self._free_selection():
            edge = periods[0] if way < 0 else periods[-1]
            if beyond := [at for at in self._targets()[::way] if (at - edge) * way > 0]:
                self._press(Move(periods, lots, beyond[0]))
            else:
                self._refuse_move("earlier" if way < 0 else "later")

    def _ask_and_move(self) -> None:
        if not (periods := self._free_selection()):
            return
        if not (targets := self._targets()):
            self._refuse_move("other")
            return
        lots, views = self._document.lots, self._views
        assert lots is not None
        timeline, most = Timeline.of(self._document.study), _highest(lots, periods, views)
        if move := MoveDialog(self._chart, timeline, periods, targets, most).chosen():
            self._document.set_releases(self._applied(move, lots, views), TITLES[Move])

    def _refuse_move(self, which: str) -> None:
        noun = Timeline.of(self._document.study).noun
        self._sheet.refused.emit(f"No {which} {noun} is free to take the lots.")

    def _applied(self, change: Shift | Move, lots: np.ndarray, views: list[int]) -> np.ndarray:
        for view in views:
            lots = change.applied(self._document.study_but_for_plans, lots, view)
        return lots

    def _press(self, change: Shift | Move) -> None:
        document, run, views, now = self._document, self._run, self._views, self._document.lots
        assert now is not None
        kind = replace(change, lots=0), views, document.plan_index
        if run is None or run.kind != kind or run.study is not document.study:
            run = _Run(kind, now)
        lots = self._applied(replace(change, lots=run.lots + change.lots), run.start, views)
        if not np.array_equal(lots, now):
            document.set_releases(lots, TITLES[type(change)], run=run)
            run.lots, run.study = run.lots + change.lots, document.study
            # Presses that found too few lots must not have to be paid back.
            run.lots = max(run.lots, -_highest(run.start, change.periods, views))
        self._run = run

    def _end_run(self) -> None:
        self._run = None

    def _toggle_lock(self) -> None:
        locked, selected = {*self._document.locked}, {*self._selection()}
        self._document.set_locked(locked - selected if selected <= locked else locked | selected)

    def _word_menu(self) -> None:
        locked = {*self._document.locked}
        self._lock.setText("Unlock" if {*self._selection()} <= locked else "Lock")
        self._unlock_all.setEnabled(bool(locked))
