"""The plan: drag it or type it, and see what it costs and delivers."""

import math

from PySide6.QtGui import QShowEvent

from engine.study.capacity import period_loads
from engine.supply.purchases import purchase_schedule
from planner_gui import theme
from planner_gui.exporting import ExportButton
from planner_gui.importing import import_rows
from planner_gui.panes.figures_card import FiguresCard
from planner_gui.panes.freeze_dialog import FreezeDialog
from planner_gui.panes.late_cards import WHY_LATE, AnswerCard, LateMapCard
from planner_gui.panes.outlook_card import OutlookCard
from planner_gui.panes.pane import Pane
from planner_gui.panes.purchases_page import shortage_flag
from planner_gui.panes.releases_card import ReleasesCard
from planner_gui.panes.roll_dialog import ask_and_roll
from planner_gui.plots.chart import Key
from planner_gui.plots.load_map import LoadMap
from planner_gui.timeline import Timeline
from planner_gui.views import TOTAL, cycle_days
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import Card, Text, button, column, holder, row, tip
from planner_gui.widgets.choosers import PlanChooser, ViewChooser
from planner_gui.widgets.job_bar import JobBar
from planner_gui.wording import DOUBT, UPDATE, localised
from planner_gui.workspace import Workspace

_SIDE_WIDTH = 420
_MANY_STATIONS = 12
# A click this share of the time between deliveries before one of them still means that one.
_NEAR_DELIVERY = 0.25


class PlanPane(Pane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._live, self._confirmation = workspace.figures, workspace.confirmation
        self.plans, self.products = PlanChooser(self.document), ViewChooser(self.document)
        self.plans.offer_baselines(workspace.baselines)
        self.plans.menu.addSeparator()
        self.plans.menu.addAction("Import plans…", self._import_plans)
        self.products.changed.connect(self.refresh)
        self.releases, self.outlook = ReleasesCard(self.document, self._live), OutlookCard()
        self.chart, self.sheet = self.releases.chart, self.releases.sheet
        self.releases.dragged.connect(self._follow_drag)
        self.releases.returned.connect(self.refresh)
        self._showing_drag = False
        self.late_lots = LateMapCard()
        # Side by side, so that a caution which comes in mid-drag does not move the bars.
        left = column(
            (self.releases, 5), (self.outlook, 3), self.late_lots, JobBar(workspace.baselines)
        )
        self._right = column((self._figures_card(), 5), (self._loads_card(), 3))
        self._side = holder(self._right)
        self.answer = AnswerCard(self.document, workspace.lateness, self.late_lots)
        self.answer.setFixedWidth(_SIDE_WIDTH)
        self.answer.closed.connect(self._close_answer)
        self.outlook.stock_chart.day_clicked.connect(self._ask_about_day)
        self.document.replaced.connect(lambda: self._show_answer(False))
        self.export_button = ExportButton(workspace)
        self.freeze_button = button("Freeze…", lambda: FreezeDialog(self, self.document).run())
        self.freeze_button.setToolTip(tip("Commits this plan's first periods, or frees them."))
        self.roll_button = button("Roll forward…", lambda: ask_and_roll(self, workspace))
        self.roll_button.setToolTip(tip("Moves the study on, once its first period is over."))
        self._lay_out(
            "Plan",
            "Cost and fill rate follow each change.",
            [self.products, self.plans, self.freeze_button, self.roll_button, self.export_button],
            row((left, 1), self._side, self.answer),
        )
        self._show_answer(False)
        self._live.changed.connect(self._show_figures)
        self._live.advanced.connect(self._show_cautions)
        workspace.training.advanced.connect(self._show_cautions)
        for chart in (self.outlook.wip_chart, self.outlook.stock_chart):
            self.document.replaced.connect(chart.forget_scale)
        self._confirmation.changed.connect(self._show_figures)
        self._confirmation.advanced.connect(self._offer_confirmation)

    def start(self) -> None:
        self._confirmation.start()

    def showEvent(self, event: QShowEvent) -> None:
        """A plan that another step opens shows its figures, not the last one's question."""
        if self.plans.box.currentIndex() != self.document.plan_index:
            self._show_answer(False)
        super().showEvent(event)

    def refresh(self) -> None:
        if self._live.dragging:  # the chart is about to let go of its bar
            self._live.drag(None)
        self.plans.refresh()
        self.products.refresh()
        for each in (self.freeze_button, self.roll_button):
            each.setEnabled(self.document.lots is not None)
        if self._blocked_by_faults():
            return
        study, lots = self.document.study_but_for_plans, self.document.lots
        if lots is None:
            text = "A plan says how many lots of each product to start in each period."
            self._show_notice(
                "No plan yet", text, "Start from demand", self.plans.add_following_demand
            )
            self.notice.offer_too("Import plans…", self._import_plans)
            return
        self._show_body()
        self.releases.show_plan(lots, self.products.view)
        self.figures.show_study(study)
        self.outlook.offer_purchases(bool(study.components))
        self._right.setStretch(1, 4 if len(study.stations) > _MANY_STATIONS else 3)
        self._show_loads()
        self._show_purchases()
        self._offer_confirmation()
        self._live.update()
        self._show_figures()
        self.answer.refresh()

    def ask_why_late(self, product: int | None = None, period: int | None = None) -> None:
        """Both count from 0. What is not given is taken to be the worst."""
        self._show_answer(True)
        self.late_lots.map.setFocus()
        self.answer.ask(product, period)

    def _ask_about_day(self, day: float) -> None:
        study, view = self.document.study, self.products.view
        # A backlog that shows on some day is what the last delivery before it left.
        deliveries = study.products[max(view, 0)].demand.deliveries_per_period
        ended = math.floor(day / study.horizon.period_days * deliveries + _NEAR_DELIVERY)
        self.ask_why_late(None if view == TOTAL else view, max(ended - 1, 0) // deliveries)

    def _close_answer(self) -> None:
        self._show_answer(False)
        self.why_button.setFocus()

    def _show_answer(self, shown: bool) -> None:
        """The map and the answer stand in for the outlook and the figures, to crowd nothing."""
        pages = [(self.outlook, self._side), (self.late_lots, self.answer)]
        wanted = pages.pop(shown)
        for part in pages[0]:  # first, so that the pane never needs room for both
            part.hide()
        for part in wanted:
            part.show()
        if not shown:
            self.workspace.lateness.forget_question()
            self.answer.clear()

    def _import_plans(self) -> None:
        import_rows(self, self.workspace, "plans")

    def _figures_card(self) -> Card:
        task = self._confirmation
        self.figures, self.job_bar = FiguresCard(), JobBar(task)
        self.figures.setFixedWidth(_SIDE_WIDTH)
        self.figures.tabs.currentChanged.connect(self._show_figures)
        self.figures.products.chosen.connect(self.products.choose)
        self.shortage = Text(role="alarm", wrap=True)
        self.cautions = Text(role="caution", wrap=True)
        self.train_button = button("Train the metamodel", self._train)
        self.confirm_button = button("Confirm by simulation", self.start, primary=True)
        self.advanced = Advanced("The simulation and the metamodel meet the same random numbers.")
        self.runs = self.advanced.add_runs("Runs", lambda n: setattr(task, "replications", n))
        self.advanced.add_seed(task.seed, lambda seed: setattr(task, "seed", seed))
        self.why_button = button(WHY_LATE, self.ask_why_late)
        self.why_button.setToolTip(tip("Finds the cause of late lots, and the smallest cure."))
        self.figures.put_under_fill_rate(self.why_button)
        self._offer = holder(row((self.confirm_button, 1), self.advanced))
        card = self.figures.add(self.shortage).add(self.cautions)
        return card.add(self.train_button).add(self.job_bar).add(self._offer)

    def _loads_card(self) -> Card:
        self.loads = LoadMap()
        keys = Key("Bottleneck", theme.TEXT, "□"), Key("Over 100", theme.OVERLOAD, "block")
        card = Card("Busiest stations (% load)", *keys).add(
            row((self.loads, 1), self.loads.scroll_bar), 1
        )
        card.setFixedWidth(_SIDE_WIDTH)
        return card

    def _follow_drag(self) -> None:
        self._show_loads()
        self._show_purchases()
        if not self._showing_drag:
            self.answer.outdate()
            self._show_figures()  # the simulation's figures are of the plan before the drag

    def _show_loads(self) -> None:
        study, lots = self.document.study_but_for_plans, self._live.lots
        assert lots is not None
        names = [station.name for station in study.stations]
        loads = period_loads(study, lots)
        self.loads.show_loads(names, loads, Timeline.of(study), steady=self._live.dragging)

    def _show_purchases(self) -> None:
        study, lots = self.document.study_but_for_plans, self._live.lots
        assert lots is not None
        schedule = purchase_schedule(study, lots) if study.components else None
        self.figures.show_purchases(schedule)
        self.shortage.say(shortage_flag(study, schedule.shortages) if schedule else "")
        if schedule:
            self.outlook.purchases.show_schedule(study, schedule)

    def _show_figures(self) -> None:
        if not self.isVisible() or self._live.lots is None:
            return
        live, study, view = self._live, self.document.study, self.products.view
        self._showing_drag = live.dragging
        outlook, verdict = live.outlook, None if live.dragging else self._confirmation.verdict
        if live.current:
            state = "refined" if live.refined else "rough"
        else:
            # In a drag the figures trail the bar by a frame; greying them would only flicker.
            state = "rough" if live.dragging else "behind"
        score, simulated = (
            outlook.score if outlook else None,
            verdict.simulated if verdict else None,
        )
        days = live.cycle_days
        if days is None and simulated:
            days = cycle_days(study, simulated, self._live.lots)
        self.figures.show_scores(score, verdict, state)
        self.figures.show_products(score, verdict, days, live.cycle_days_gained)
        self.figures.products.show_view(view)
        predicted = outlook if state != "behind" else None
        self.outlook.show_outlooks(study, view, predicted, simulated, steady=live.dragging)
        self._show_cautions()

    def _show_cautions(self) -> None:
        training = self.workspace.training.running
        self.train_button.setVisible(self.document.model is None and not training)
        updatable = self.workspace.training.updatable
        self.train_button.setText(UPDATE if updatable else "Train the metamodel")
        if self.document.model:
            said = [
                self._live.failure,
                self._live.refusal,
                *(f"{DOUBT} {localised(c)}" for c in self._live.cautions),
            ]
        elif training:
            said = ["Figures will follow the drag once training has ended."]
        elif what := self.document.outdated_by:
            remedy = "Update the metamodel" if updatable else "Train again"
            said = [f"The {what} has changed. {remedy} to see figures as you drag."]
        else:
            said = ["Train the metamodel to see figures as you drag."]
        self.cautions.say(" ".join(filter(None, said)))

    def _offer_confirmation(self) -> None:
        self._offer.setVisible(not self._confirmation.running)
