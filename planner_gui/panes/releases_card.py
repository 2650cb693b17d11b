"""The plan's lots, as bars to drag and a table to type in."""

import numpy as np
from PySide6.QtCore import Signal

from engine.study.frozen import with_frozen
from planner_gui import theme
from planner_gui.document import Document
from planner_gui.panes.release_commands import TITLES, ReleaseCommands
from planner_gui.panes.releases_sheet import ReleasesSheet, why_fixed
from planner_gui.plan_edits import Move, Shift
from planner_gui.plots.chart import Key
from planner_gui.plots.drag_chart import DragChart
from planner_gui.tasks.figures import LiveFigures
from planner_gui.timeline import Timeline
from planner_gui.views import TOTAL, plan_bars
from planner_gui.widgets.basics import Card, Text, button, holder, row, tip
from planner_gui.wording import capacity_name, counted, demand_name, sentence, view_name

_DEMAND_TIP = "The lots to start so that expected demand is left after any scrap."
_HINT = "Drag a bar up, down, or sideways to move lots. Drag above to select. Right-click for more."
_HINT_IN_FULL = (
    "Click, Shift+click or Ctrl+click selects periods, and they are then dragged together.\n"
    "On the chart, Left and Right choose a period; Up and Down change it by 1, with Shift by 10.\n"
    "Ctrl+L locks a period. Ctrl+C and Ctrl+V work with a spreadsheet."
)
_DRAG_HINTS = {
    Shift: "Snaps to demand, capacity and the next bars. Hold Ctrl for no snapping. Esc cancels.",
    Move: "The lots above the pointer move: go lower to move more. Esc cancels.",
}


class ReleasesCard(Card):
    dragged = Signal()
    returned = Signal()
    """A drag ended where it began, so nothing was edited."""

    def __init__(self, document: Document, live: LiveFigures) -> None:
        demand_key, frozen_key = Key("Demand", theme.DEMAND), Key("Frozen", theme.FROZEN, "block")
        capacity_key = Key("Capacity", theme.CAPACITY, "dashes")
        later_key = Key("Past the end", theme.tint(theme.FADED, 0.5), "block")
        super().__init__("Lots to start", demand_key, capacity_key, frozen_key, later_key)
        self._document, self._live, self._view = document, live, 0
        self.demand_key, self._frozen_key = demand_key, frozen_key
        self._capacity_key, self._later_key = capacity_key, later_key
        demand_key.setToolTip(tip(_DEMAND_TIP))
        self.title.setMinimumWidth(40)
        self.chart = DragChart("Releases")
        self.sheet = ReleasesSheet(document, live, self._wants_totals)
        self._commands, self._following = ReleaseCommands(document, self.chart, self.sheet), False
        self.chart.dragged.connect(self._drag)
        self.chart.dropped.connect(self._drop)
        self.chart.cancelled.connect(self._give_up)
        self.chart.refused.connect(self._refuse)
        self.chart.selection_changed.connect(self._select_in_sheet)
        self.sheet.selectionModel().selectionChanged.connect(self._select_on_chart)
        self.sheet.refused.connect(self._say)
        self.sheet.pasted.connect(self._report_paste)
        document.replaced.connect(lambda: self.chart.choose((), 0))
        self.refusal, self.hint = Text(role="fault", wrap=True), Text(_HINT, "muted")
        self.hint.setMinimumWidth(40)
        self.hint.setToolTip(tip(_HINT_IN_FULL))
        self.keep_frozen_button = button("Use the frozen releases", self._keep_frozen)
        departs = Text("This plan departs from what is frozen, in the red cells.", "fault")
        self._departure = holder(row(departs, None, self.keep_frozen_button))
        self.add(self.chart, 1).add(self.sheet).add(self._departure).add(self.refusal)
        self.add(self.hint)

    def show_plan(self, lots: np.ndarray, view: int) -> None:
        study, is_other_view = self._document.study_but_for_plans, view != self._view
        self._view = self._commands.view = view
        self.chart.locked = self._document.locked
        bars = plan_bars(study, lots, view)
        self.chart.show_bars(bars, Timeline.of(study))
        self._departure.setVisible(not np.array_equal(with_frozen(study, lots), lots))
        self.demand_key.label.setText(demand_name(study, view))
        self._frozen_key.setVisible(bars.frozen > 0)
        self.title.setText(f"Lots to start{f': {view_name(study, view)}' if len(lots) > 1 else ''}")
        # With every key shown, there is no room for the long name.
        crowded = bars.frozen > 0 and len(bars.lots) > bars.planned
        self._capacity_key.label.setText("Capacity" if crowded else capacity_name(study, view))
        self._capacity_key.setToolTip(tip(capacity_name(study, view)))
        self._later_key.setVisible(len(bars.lots) > bars.planned)
        self._say("")
        assert bars.demand is not None
        self.sheet.show_lots(lots, bars.demand, view)
        if is_other_view or self.sheet.chosen_row < 0:
            self._select_in_sheet()
            if view != TOTAL:
                self.sheet.reveal_row(view)

    def _keep_frozen(self) -> None:
        if (lots := self._document.lots) is not None:
            self.chart.setFocus()  # or it would jump to the sidebar as the button hides
            document, kept = self._document, with_frozen(self._document.study, lots)
            departing = np.flatnonzero((kept != lots).any(axis=0)).tolist()
            if locked := sorted({*departing} & {*document.locked}):
                period = Timeline.of(document.study).in_words(locked[0], capital=True)
                self._say(f"{period} is locked. Right-click to unlock it.")
            else:
                document.set_releases(kept, "use the frozen releases")

    def _changed(self, change: Shift | Move) -> np.ndarray:
        lots = self._document.lots
        assert lots is not None
        return change.applied(self._document.study_but_for_plans, lots, self._view)

    def _drag(self, change: Shift | Move) -> None:
        before, lots = self._live.lots, self._changed(change)
        if not self._live.dragging:
            self._say("", _DRAG_HINTS[type(change)])
        self._live.drag(lots)
        self.chart.preview(lots.sum(axis=0) if self._view == TOTAL else lots[self._view].copy())
        for product, period in np.argwhere(lots != before).tolist():
            self.sheet.refresh_cell(product, period)
        self.sheet.reveal_column(change.target if isinstance(change, Move) else self.chart.current)
        self.dragged.emit()

    def _drop(self, change: Shift | Move) -> None:
        self._document.set_releases(self._changed(change), TITLES[type(change)])
        self._give_up()

    def _give_up(self) -> None:
        if self._live.dragging:
            self.returned.emit()

    def _say(self, refusal: str, hint: str = _HINT) -> None:
        """The two share one line, so that the bars stay where they are."""
        self.hint.say("" if refusal else hint)
        self.refusal.say(refusal)

    def _refuse(self, period: int) -> None:
        self._say(sentence(why_fixed(self._document, self._view, period)))

    def _report_paste(self, cells: int) -> None:
        if cells:
            self._say("", f"Pasted into {counted(cells, 'cell')}. Undo takes it back.")

    def _wants_totals(self) -> bool:
        return self._view == TOTAL and self.window().focusWidget() is self.chart

    def _select_in_sheet(self) -> None:
        self._following = True
        self.sheet.select(self._view, self.chart.selected, self.chart.current)
        self._following = False

    def _select_on_chart(self) -> None:
        if not self._following:
            periods = [index.column() for index in self.sheet.selectedIndexes()]
            self.chart.select(periods, min(periods, default=None))
