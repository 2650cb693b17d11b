"""What revising a plan once is worth, against keeping to it."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QFrame, QScrollArea

from engine.risk.result import PlanRisk, Policy, Revision
from engine.study import Study
from planner_gui.risk_wording import chance, doubted, tail_share, worth_of
from planner_gui.tasks.risk import RiskAnalysis
from planner_gui.timeline import Timeline
from planner_gui.widgets.basics import Card, Text, button, column, holder, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.job_bar import JobBar
from planner_gui.widgets.number_boxes import CountBox
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import localised, money, noun_for, percent, period_name, with_periods_named

_ROWS = ("Expected cost", "Bad cases, twice over", "Fill rate", "Chance below target")
_INVITATION = (
    "The figures on the left are for a plan that is never changed. In practice you will look at"
    " demand, stock and WIP after a while, and correct the releases that are left.\n\n"
    "Choose when, and press Compare to see what that does to cost and fill rate."
)


class RevisionCard(Card):
    def __init__(self, task: RiskAnalysis) -> None:
        super().__init__("What is revising worth?")
        self._task = task
        self.setFixedWidth(400)
        self.after = CountBox(minimum=1)
        self.after.setKeyboardTracking(False)
        self.after.setAccessibleName("Periods before the revision")
        self.after.valueChanged.connect(task.revise_after)
        self._unit = Text()
        self.compare_button = button("Compare", self._compare, primary=True)
        self.job_bar = JobBar(task)
        self.verdict, self.rule = Text(wrap=True), Text(role="muted", wrap=True)
        self.sheet = Sheet("Frozen and revised", most_rows=len(_ROWS), row_height=21)
        self.nesting = Text(role="muted", wrap=True)
        self._rule_title = Text("How the plan is revised", "heading")
        parts = (self.verdict, self.sheet, self.nesting, self._rule_title, self.rule)
        (inside := holder(layout := column(*parts, None))).setObjectName("plain")
        layout.setSpacing(7)
        self.area = QScrollArea(widgetResizable=True)
        self.area.setFrameShape(QFrame.Shape.NoFrame)
        self.area.setAccessibleName("What revising is worth")
        self.area.setWidget(inside)
        self.add(row(Text("Revise once, after"), self.after, self._unit, None, self.compare_button))
        self.add(self.job_bar).add(self.area, 1)

    def show_risk(self, study: Study, risk: PlanRisk | None) -> None:
        task, revision = self._task, self._task.revision
        with QSignalBlocker(self.after):
            if self.after.maximum() != (most := max(study.horizon.periods - 1, 1)):
                self.after.setMaximum(most)
            if self.after.value() != task.after_periods:
                self.after.setValue(task.after_periods)
        self._unit.setText(noun_for(task.after_periods, period_name(study)))
        self.after.setEnabled(not task.obstacle)
        if task.revising and self.compare_button.hasFocus():
            self.setFocus()  # or it would jump to the next control
        self.compare_button.setEnabled(not (task.obstacle or task.revising))
        for part in (self.sheet, self.nesting, self._rule_title, self.rule):
            part.setVisible(revision is not None)
        if risk and revision:
            self._show_revision(study, risk, revision)
        elif task.revising:
            self.verdict.setText(
                "Running the frozen and the revised plan through the same futures."
            )
        else:
            self.verdict.setText(with_periods_named(study, task.obstacle) or _INVITATION)

    def _compare(self) -> None:
        self.after.interpretText()
        self._task.start()

    def _show_revision(self, study: Study, risk: PlanRisk, revision: Revision) -> None:
        cautions = risk.cautions
        when = Timeline.of(study).in_words(revision.after_periods - 1)
        self.verdict.setText(doubted(with_periods_named(study, worth_of(revision, when)), cautions))
        figures = [_figures(policy) for policy in (revision.frozen, revision.revised)]
        self.sheet.show_cells(
            _ROWS, ("Frozen", "Revised"), lambda row, at: Cell(doubted(figures[at][row], cautions))
        )
        share = tail_share(risk.level)
        self.nesting.setText(
            f"Brackets hold {percent(0.95, 0)} intervals. Twice over is the worst {share} until"
            f" the revision, then the worst {share} after it: gloomier than the chart's"
            " bad cases."
        )
        self.rule.setText(localised(with_periods_named(study, revision.rule)))


def _figures(policy: Policy) -> tuple[str, ...]:
    costs = money(policy.cost_mean.value), money(policy.nested_cvar.value)
    return *costs, percent(policy.fill_rate.value), chance(policy.miss_chance.value)
