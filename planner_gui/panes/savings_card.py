"""What the front saves against each plan to beat, in words."""

from functools import partial

from PySide6.QtWidgets import QGridLayout

from engine.planning.baselines.result import NAMES, Baselines
from engine.planning.baselines.savings import Saving
from engine.planning.baselines.wording import verdict
from planner_gui.plots.chart import Key
from planner_gui.plots.rivals import rival_look
from planner_gui.risk_wording import doubted, tail_mean
from planner_gui.widgets.basics import Card, Text, tip
from planner_gui.wording import localised, money, number, percent, source
from planner_gui.workspace import Workspace

_HELP = (
    "Releases each period's own demand, plus safety stock.",
    "Releases the same number of lots in every period.",
    "Releases demand one fixed lead time early, plus safety stock, whatever the load.",
    "The least holding and backlog cost with fixed lead times, within each station's capacity.",
)
_INVITATION = (
    "Press Add plans to beat, to see what the front saves against chasing demand, a level plan,"
    " MRP and a linear program."
)


class SavingsCard(Card):
    """Its rows are also the keys of the four curves on the chart."""

    def __init__(self, workspace: Workspace) -> None:
        basis = Text(role="muted")
        super().__init__("What the front saves at the same fill rate", basis)
        self._workspace, self.basis = workspace, basis
        basis.setMinimumWidth(40)
        self.note = Text(role="muted", wrap=True)
        self.verdicts = {name: Text(wrap=True) for name in NAMES}
        self._keys = {name: Key(name, *rival_look(name)[:2]) for name in NAMES}
        grid = QGridLayout()
        grid.setSpacing(4)
        grid.setHorizontalSpacing(16)
        grid.setColumnStretch(1, 1)
        for at, (name, meaning) in enumerate(zip(NAMES, _HELP, strict=True)):
            self._keys[name].setToolTip(tip(meaning))
            self.verdicts[name].setAccessibleName(f"Saving against {name}")
            grid.addWidget(self._keys[name], at, 0)
            grid.addWidget(self.verdicts[name], at, 1)
        self.add(self.note).add(grid)

    def show_savings(self, made: Baselines | None, aim: float) -> None:
        task, front = self._workspace.baselines, self._workspace.document.front
        comparable = made is not None and front is not None and not self._workspace.search.running
        found = task.savings.against(made, aim) if made and comparable else None
        self.note.say("" if made else self._why_none())
        self.basis.setText(_basis(made, found) if made else "")
        for name in NAMES:
            saving = found.get(name) if found else None
            if saving:
                written = partial(money, beside=saving.score.ranked_cost.value / 100)
                said = doubted(verdict(saving, aim, written, percent), saving.cautions)
            elif found is not None:
                said = "The metamodel has no figures for this plan."
            elif comparable:
                said = task.savings.failure or "Comparing…"
            else:
                said = "Waiting for the search." if front else "Press Find trade-offs to compare."
            self._keys[name].setVisible(made is not None)
            self.verdicts[name].say(said if made else "")
            self.verdicts[name].setToolTip(
                tip(localised(" ".join(saving.cautions))) if saving else ""
            )

    def _why_none(self) -> str:
        if self._workspace.baselines.running:
            return "Tuning the safety stock of each plan…"
        if self._workspace.document.finding(Baselines):
            return "The plans to beat are out of date. Press Add plans to beat to make them again."
        return _INVITATION


def _basis(made: Baselines, found: dict[str, Saving] | None) -> str:
    ends = (min(made.lead_days), max(made.lead_days))
    lead = f"Lead time {' to '.join(dict.fromkeys(number(days, 1) for days in ends))} days."
    if not found:
        return lead
    measure = tail_mean(made.cvar_level) if made.cvar_level else "Expected cost"
    return f"{lead} {measure}, on {source(next(iter(found.values())).score)}."
