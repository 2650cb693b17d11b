"""The chosen plan's bad cases, and what revising it is worth."""

from PySide6.QtCore import QSignalBlocker

from planner_gui.panes.metamodel_pane import MetamodelPane
from planner_gui.panes.revision_card import RevisionCard
from planner_gui.panes.service_card import ServiceCard
from planner_gui.panes.spread_card import SpreadCard
from planner_gui.steps import Step
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import Text, column, row
from planner_gui.widgets.choosers import PlanChooser
from planner_gui.widgets.percent_box import PercentBox
from planner_gui.wording import DOUBT, localised, with_periods_named
from planner_gui.workspace import Workspace

_DISCOUNT = "Discount per period"
_DISCOUNTING = (
    "A discount makes each period's costs count for that much less than those of the period"
    " before. It applies to every cost in this step."
)


class RiskPane(MetamodelPane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._task = task = workspace.risk
        self._was_running = (False, False)
        self.plans = PlanChooser(self.document)
        self.plans.menu_button.hide()
        self.advanced = self._settings()
        self.cautions = Text(role="caution", wrap=True)
        self.spread, self.service = SpreadCard(task), ServiceCard(task)
        self.revision = RevisionCard(task)
        self._lay_out(
            "Risk",
            "What a plan costs when things go badly, and what revising it on the way is worth.",
            [self.plans, self.advanced],
            row((column(self.cautions, (self.spread, 1), self.service), 1), self.revision),
        )
        task.changed.connect(self.refresh_if_shown)
        task.advanced.connect(self._follow_job)

    def start(self) -> None:
        self._task.start()

    def refresh(self) -> None:
        self.plans.refresh()
        with QSignalBlocker(self.seed), QSignalBlocker(self.runs):
            self.seed.setValue(self._task.setup.seed)
            self.runs.setValue(self._task.setup.replications or 0)
        self.discount.show_share(1 - self._task.setup.discount)
        self._discount_name.setText(with_periods_named(self.document.study, _DISCOUNT))
        self.advanced.explanation.setText(with_periods_named(self.document.study, _DISCOUNTING))
        if self._blocked("Bad cases show only in thousands of runs"):
            return
        if self.document.lots is None:
            text = "Risk is that of one plan. Make one, or pick one in the Trade-offs step."
            self._show_notice(
                "No plan yet", text, "Go to Plan", lambda: self.step_wanted.emit(Step.PLAN)
            )
            return
        self._show_body()
        self._task.update()
        self._show_risk()

    def _settings(self) -> Advanced:
        task = self._task
        panel, self._discount_name = Advanced(_DISCOUNTING), Text()
        self.discount = PercentBox(
            _DISCOUNT, 0, 50, lambda share: task.change(discount=round(1 - share, 9))
        )
        panel.body.insertLayout(1, row(self._discount_name, (self.discount, 1)))
        self.runs = panel.add_runs("Runs", lambda count: task.change(replications=count))
        self.seed = panel.add_seed(task.setup.seed, lambda seed: task.change(seed=seed))
        for box in (self.runs, self.seed):
            box.setKeyboardTracking(False)
        return panel

    def _show_risk(self) -> None:
        task = self._task
        self._was_running, risk = (task.running, task.revising), task.result
        self.cautions.say(
            " ".join(f"{DOUBT} {localised(said)}" for said in risk.cautions) if risk else ""
        )
        for card in (self.spread, self.service, self.revision):
            card.show_risk(self.document.study, risk)

    def _follow_job(self) -> None:
        if self.isVisible() and (self._task.running, self._task.revising) != self._was_running:
            self._show_risk()
