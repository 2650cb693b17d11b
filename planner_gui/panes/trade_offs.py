"""The front of cost against fill rate, the one best plan, and picking a plan from them."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QTabBar

from planner_gui.panes.best_plan_card import BestPlanCard
from planner_gui.panes.front_card import FrontCard
from planner_gui.panes.front_marks import found_best, other_marks, point_mark, rival_marks
from planner_gui.panes.limits_card import LimitsCard
from planner_gui.panes.metamodel_pane import MetamodelPane
from planner_gui.panes.picker_card import PickerCard
from planner_gui.panes.preview_card import PreviewCard
from planner_gui.panes.savings_card import SavingsCard
from planner_gui.panes.search_tools import MeasureChooser, SearchSettings
from planner_gui.plots.front import Mark
from planner_gui.risk_wording import tail_mean
from planner_gui.steps import Step
from planner_gui.widgets.basics import button, column, row, tip
from planner_gui.widgets.choosers import ADD_BASELINES, BASELINES_HELP, ViewChooser
from planner_gui.wording import short_span
from planner_gui.workspace import Workspace

BY_FILL_RATE, ONE_BEST, TO_BEAT = _TABS = "By fill rate", "One best plan", "Plans to beat"
_CONFIRM = (
    "End the search by scoring a selection of its plans on the full simulation. That takes longer,"
    " and leaves none of the metamodel's error in the front's figures."
)


class TradeOffsPane(MetamodelPane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._search = search = workspace.search
        self._was_running = self._running()
        self.products = ViewChooser(self.document)
        self.products.changed.connect(self.refresh)
        self.confirm = QCheckBox("Finish on the full simulation")
        self.confirm.setToolTip(tip(_CONFIRM))
        self.confirm.toggled.connect(partial(search.settings.__setitem__, "confirm"))
        self.search_button = button("Find trade-offs", self.start, primary=True)
        self.advanced, self.measure = SearchSettings(search), MeasureChooser(search)
        self.generations = self.advanced.generations
        self._make_cards()
        side = column(self.picker, (self.preview, 1))
        top = row(self.tabs, self.baselines_button, None, self.measure)
        body = column(top, (row((self.curve, 1), side), 1), self.limits, self.best, self.savings)
        body.setSpacing(8)
        self._lay_out(
            "Trade-offs",
            "The cheapest plan for each fill rate. Click a point to edit its plan.",
            [self.products, self.confirm, self.advanced, self.search_button],
            body,
        )
        document, own = self.document, workspace.plan_scores
        for signal in (document.front_changed, document.findings_changed, own.changed):
            signal.connect(self._show_front)
        for scores in (workspace.tail_scores, workspace.baselines.savings):
            scores.changed.connect(self._show_front)
        search.changed.connect(self.refresh_if_shown)
        for task in (search, workspace.best_plan, workspace.baselines, workspace.baselines.savings):
            task.advanced.connect(self._follow_jobs)

    def start(self) -> None:
        self._search.start()

    def refresh(self) -> None:
        self.products.refresh()
        self._was_running = self._running()
        self.search_button.setEnabled(self.document.model is not None and not self._search.running)
        self.confirm.setEnabled(self.search_button.isEnabled())
        self.baselines_button.setEnabled(self.workspace.baselines.possible)
        if self._blocked("The search tries thousands of plans"):
            return
        self._show_body()
        self.measure.refresh()
        # Hiding comes first, or for a moment the window would have to hold both.
        cards = (self.limits, self.best, self.savings)
        shown = cards[self.tabs.currentIndex()]
        for card in cards:
            if card is not shown:
                card.hide()
        self.picker.setVisible(not self._on_best)
        shown.show()
        if not isinstance(shown, SavingsCard):
            shown.refresh()
        self._show_front()

    @property
    def _on_best(self) -> bool:
        return self.tabs.tabText(self.tabs.currentIndex()) == ONE_BEST

    @property
    def _on_baselines(self) -> bool:
        return self.tabs.tabText(self.tabs.currentIndex()) == TO_BEAT

    def _add_baselines(self) -> None:
        self.workspace.baselines.start()
        self.tabs.setCurrentIndex(_TABS.index(TO_BEAT))

    def _aim_at(self, percentage: float) -> None:
        self.workspace.baselines.fill_rate = percentage / 100
        if self._on_baselines:
            self._show_front()
        else:
            self._hover(None)

    def _make_cards(self) -> None:
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setObjectName("compact")
        self.tabs.setAccessibleName("Way of choosing a plan")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # so that a click ends any typing
        for title in _TABS:
            self.tabs.addTab(title)
        self.tabs.currentChanged.connect(self.refresh_if_shown)

        self.curve = curve = FrontCard(self._search, self.workspace.baselines)
        self.chart, self.job_bar, self.keys = curve.chart, curve.job_bar, curve.keys
        self.note, self.source = curve.note, curve.source
        self.chart.hovered.connect(self._hover)
        self.chart.picked.connect(self._open)
        curve.whole_range.toggled.connect(self._show_front)

        self.picker = PickerCard(lambda: self._open(self._cheapest()))
        self.pick_button = self.picker.button
        self.picker.target.valueChanged.connect(self._aim_at)
        self.preview = PreviewCard()
        self.preview.products.chosen.connect(self.products.choose)
        self.limits = LimitsCard(self.document)
        self.best = BestPlanCard(self.workspace, lambda: self._open(found_best(self.workspace)))
        self.best.hide()
        self.savings = SavingsCard(self.workspace)
        self.savings.hide()
        self.baselines_button = button(ADD_BASELINES, self._add_baselines)
        self.baselines_button.setToolTip(tip(BASELINES_HELP))

    def _level(self) -> float | None:
        """That of the front on show, until another takes its place."""
        front = self.document.front
        return front.cvar_level if front else self._search.cvar_level

    def _show_front(self) -> None:
        if not self.isVisible() or self.document.model is None or self.document.faults:
            return
        study, front, level = self.document.study, self.document.front, self._level()
        found = [point_mark(study, point) for point in front.points] if front else []
        own, best = other_marks(self.workspace, level)
        made = self.workspace.baselines.measured_by(level) if self._on_baselines else None
        self.chart.show_rivals(rival_marks(study, made))
        if self._on_baselines:
            self.savings.show_savings(made, self.picker.target.value() / 100)
        self.chart.name_cost(short_span(study), level)
        self.curve.show_marks(found, own, best, self.picker.target.value(), self._note())
        self.preview.said_elsewhere = self.curve.shared_cautions
        if self._on_best:
            self.best.show_result()
        self._hover(None)
        self.take_shape()

    def _note(self) -> str:
        front, search = self.document.front, self._search
        if search.running or (front is None and self._on_best):
            return ""
        if front is None:
            changed = "The study has changed since the last search. "
            reason = changed if self.document.latest_front else ""
            return f"{reason}Press Find trade-offs to draw the front."
        if front.cvar_level != search.cvar_level:
            measure = tail_mean(front.cvar_level).lower() if front.cvar_level else "expected cost"
            return f"This front is still for the {measure}. Press Find trade-offs to search again."
        if not front.rescored:
            return (
                f"The search stopped after generation {front.generations}. These plans were not"
                " scored afresh, so their figures may flatter them."
            )
        return self.workspace.plan_scores.failure or self.workspace.tail_scores.failure

    def _cheapest(self) -> Mark | None:
        point = self.picker.cheapest(self.document.front)
        return point_mark(self.document.study, point) if point else None

    def _hover(self, mark: Mark | None) -> None:
        """With nothing under the mouse, the preview shows the plan that the button would open."""
        mark = mark or (self.chart.best if self._on_best else self._cheapest())
        self.picker.show_front(self.document.front)
        self.chart.show_target(None if self._on_best else self.picker.target.value())
        self.chart.ring(mark)
        study = self.document.study_but_for_plans
        self.preview.show_mark(study, self.products.view, mark, self._level())

    def _open(self, mark: Mark | None) -> None:
        if mark is None:
            return
        study, index = self.document.study, mark.own_index
        if index is None:
            arrays = enumerate(map(study.release_array, study.plans))
            index = next((at for at, lots in arrays if np.array_equal(lots, mark.lots)), None)
        if index is None:
            self.document.add_plan(mark.name, mark.lots)
        else:
            self.document.choose_plan(index)
        self.step_wanted.emit(Step.PLAN)

    def _running(self) -> tuple[object, ...]:
        best, baselines = self.workspace.best_plan, self.workspace.baselines
        return self._search.running, best.running, baselines.running, baselines.savings.failure

    def _follow_jobs(self) -> None:
        if self._running() != self._was_running:
            self.refresh_if_shown()
