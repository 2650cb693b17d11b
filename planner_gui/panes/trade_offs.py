"""The front of cost against fill rate, and picking a plan from it."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox

from engine.compiled.streams import DEFAULT_SEED
from engine.planning.front import FrontPoint
from engine.planning.search import DEFAULT_GENERATIONS, DEFAULT_POPULATION
from engine.study import Study
from planner_gui import theme
from planner_gui.panes.limits_card import LimitsCard
from planner_gui.panes.pane import Pane
from planner_gui.panes.preview_card import PreviewCard
from planner_gui.panes.product_sheet import missed
from planner_gui.plots.chart import Key
from planner_gui.plots.front import FrontChart, Mark
from planner_gui.steps import Step
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import Card, Text, button, column, row, tip
from planner_gui.widgets.choosers import ViewChooser
from planner_gui.widgets.job_bar import JobBar
from planner_gui.wording import DOUBT, UPDATE, is_simulated, percent, source, span
from planner_gui.workspace import Workspace

_USUAL_LEAST_FILL = 70
_CONFIRM = (
    "End the search by scoring a selection of its plans on the full simulation. That takes longer,"
    " and leaves none of the metamodel's error in the curve's figures."
)
_STARTS = {"Demand, your plans and a design": "demand", "Li's (2015) design alone": "paper"}


class TradeOffsPane(Pane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._search, self._own = workspace.search, workspace.plan_scores
        self._was_running = False
        self.products = ViewChooser(self.document)
        self.products.changed.connect(self.refresh)
        self.confirm = QCheckBox("Finish on the full simulation")
        self.confirm.setToolTip(tip(_CONFIRM))
        self.confirm.toggled.connect(partial(self._search.settings.__setitem__, "confirm"))
        self.search_button = button("Find trade-offs", self.start, primary=True)
        self.advanced = self._settings()
        self.preview = PreviewCard()
        self.preview.products.chosen.connect(self.products.choose)
        side = column(self._picker(), (self.preview, 1))

        self.limits = LimitsCard(self.document)
        self._lay_out(
            "Trade-offs",
            "The cheapest plan for each fill rate. Click a point to edit its plan.",
            [self.products, self.confirm, self.advanced, self.search_button],
            column((row((self._chart_card(), 1), side), 1), self.limits),
        )
        self.document.front_changed.connect(self._show_front)
        self._own.changed.connect(self._show_front)
        self._search.advanced.connect(self._follow_job)

    def start(self) -> None:
        self._search.start()

    def refresh(self) -> None:
        self.products.refresh()
        self._was_running = self._search.running
        self.search_button.setEnabled(self.document.model is not None and not self._was_running)
        self.confirm.setEnabled(self.search_button.isEnabled())
        if self._blocked_by_faults():
            return
        if self.document.model is None:
            again = " again" if self.document.latest_model else " first"
            text = "The search tries thousands of plans, which takes a metamodel of this very fab."
            action = UPDATE if self.workspace.training.updatable else "Train now"
            self._show_notice(f"Train the metamodel{again}", text, action, self._train)
            return
        self._show_body()
        self.limits.refresh()
        self._own.update()
        self._show_front()

    def _settings(self) -> Advanced:
        panel = Advanced("The search is NSGA-II. More of each gives a finer curve, more slowly.")

        def setter(key: str) -> partial:
            return partial(self._search.settings.__setitem__, key)

        panel.add_count("Plans per generation", DEFAULT_POPULATION, 4, 2000, setter("population"))
        self.generations = panel.add_count(
            "Generations", DEFAULT_GENERATIONS, 1, 100_000, setter("generations")
        )
        panel.add_runs("Runs per plan", setter("replications"))
        panel.add_choice("Start from", _STARTS, setter("start"))
        panel.add_seed(DEFAULT_SEED, setter("seed"))
        return panel

    def _chart_card(self) -> Card:
        self.chart, self.job_bar = FrontChart(), JobBar(self._search)
        self.chart.hovered.connect(self._hover)
        self.chart.picked.connect(self._open)
        self.note = Text(role="caution", wrap=True)
        self._whole_range = QCheckBox(f"Show below {_USUAL_LEAST_FILL}%")
        self._whole_range.toggled.connect(self._show_front)
        self.keys = {
            "predicted": Key("Best found", theme.METAMODEL, "dot"),
            "simulated": Key("Best found", theme.SIMULATION, "dot"),
            "own": Key("Your plans", theme.OWN_PLAN, "diamond"),
            "doubted": Key("Hollow: in doubt", theme.METAMODEL, "○"),
            "short": Key("Misses a least fill rate", theme.FAULT, "▼"),
        }
        self.source = Text(role="muted")
        self.source.setMinimumWidth(40)
        card = Card("Cost against fill rate", self.source, self._whole_range)
        keys = row(None, *self.keys.values())
        return card.add(self.note).add(self.chart, 1).add(keys).add(self.job_bar)

    def _picker(self) -> Card:
        self.target = QDoubleSpinBox(suffix=" %", decimals=1, maximum=100, singleStep=0.5, value=95)
        self.target.setAccessibleName("Least fill rate")
        self.target.valueChanged.connect(lambda _: self._hover(None))
        self.pick_button = button("Open the cheapest such plan", self._open_cheapest)
        self.shortfall = Text(role="muted", wrap=True)
        card = Card().add(row(Text("Fill rate of at least", "heading"), None, self.target))
        return card.add(self.pick_button).add(self.shortfall)

    def _show_front(self) -> None:
        if not self.isVisible() or self.document.model is None:
            return
        study, front = self.document.study, self.document.front
        own = [
            Mark(plan.name, study.release_array(plan), score, index, bool(missed(study, score)))
            for index, (plan, score) in enumerate(zip(study.plans, self._own.scores, strict=False))
            if score
        ]
        least = 0 if self._whole_range.isChecked() else min(_USUAL_LEAST_FILL, self.target.value())
        found = [_mark(study, point) for point in front.points] if front else []
        self.chart.name_cost(span(study))
        self.chart.show_marks(found, own, least)
        self._show_keys(found, own)
        shared = _shared_cautions(found or own)
        self.note.say(" ".join([self._note(), *(f"{DOUBT} {c}" for c in shared)]).strip())
        self.preview.said_elsewhere = shared
        self._hover(None)
        self.take_shape()

    def _show_keys(self, found: list[Mark], own: list[Mark]) -> None:
        simulated = bool(found) and is_simulated(found[0].score)
        self.source.setText(
            f"The curve's figures are from {source(found[0].score)}." if found else ""
        )
        self.keys["predicted"].setVisible(not simulated)
        self.keys["simulated"].setVisible(simulated)
        self.keys["own"].label.setText(
            "Your plans, on the metamodel" if simulated else "Your plans"
        )
        self.keys["doubted"].setVisible(any(mark.score.cautions for mark in (*found, *own)))
        self.keys["short"].setVisible(any(mark.misses for mark in (*found, *own)))

    def _note(self) -> str:
        front = self.document.front
        if self._search.running:
            return ""
        if front is None:
            changed = "The study has changed since the last search. "
            reason = changed if self.document.latest_front else ""
            return f"{reason}Press Find trade-offs to draw the curve."
        if not front.rescored:
            return (
                f"The search stopped after generation {front.generations}. These plans were not"
                " scored afresh, so their figures may flatter them."
            )
        return self._own.failure

    def _cheapest(self) -> Mark | None:
        front = self.document.front
        point = front.cheapest(self.target.value() / 100) if front else None
        return _mark(self.document.study, point) if point else None

    def _hover(self, mark: Mark | None) -> None:
        """With nothing under the mouse, the preview shows the plan that the button would open."""
        cheapest, front = self._cheapest(), self.document.front
        self.pick_button.setEnabled(cheapest is not None)
        best = front.points[-1].score.fill_rate.value if front and front.points else None
        short = best is not None and cheapest is None
        self.shortfall.say(f"The best plan found reaches {percent(best or 0)}." if short else "")
        self.chart.show_target(self.target.value())
        self.chart.ring(mark or cheapest)
        self.preview.show_mark(
            self.document.study_but_for_plans, self.products.view, mark or cheapest
        )

    def _open_cheapest(self) -> None:
        if mark := self._cheapest():
            self._open(mark)

    def _open(self, mark: Mark) -> None:
        study, index = self.document.study, mark.own_index
        if index is None:
            arrays = enumerate(map(study.release_array, study.plans))
            index = next((at for at, lots in arrays if np.array_equal(lots, mark.lots)), None)
        if index is None:
            self.document.add_plan(mark.name, mark.lots)
        else:
            self.document.choose_plan(index)
        self.step_wanted.emit(Step.PLAN)

    def _follow_job(self) -> None:
        if self._search.running != self._was_running:
            self.refresh_if_shown()


def _mark(study: Study, point: FrontPoint) -> Mark:
    name = f"Best at {percent(point.score.fill_rate.value)}"
    misses = bool(missed(study, point.score))
    return Mark(name, np.array(point.releases, float), point.score, misses=misses)


def _shared_cautions(marks: list[Mark]) -> list[str]:
    """What holds for every plan is said once. The rest comes with a plan, in its preview."""
    first = marks[0].score.cautions if marks else ()
    return [said for said in first if all(said in mark.score.cautions for mark in marks)]
