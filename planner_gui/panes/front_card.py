"""The chart of cost against fill rate, with its keys and cautions."""

from PySide6.QtWidgets import QCheckBox

from planner_gui import theme
from planner_gui.plots.chart import Key
from planner_gui.plots.front import FrontChart, Mark
from planner_gui.tasks.task import Task
from planner_gui.widgets.basics import Card, Text, row
from planner_gui.widgets.job_bar import JobBar
from planner_gui.wording import DOUBT, is_simulated, localised, percent, source

_USUAL_LEAST_FILL = 70
_FRONT = "The front"


class FrontCard(Card):
    def __init__(self, search: Task, baselines: Task) -> None:
        origin, whole_range = (
            Text(role="muted"),
            QCheckBox(f"Show below {percent(_USUAL_LEAST_FILL / 100, 0)}"),
        )
        super().__init__("Cost against fill rate", origin, whole_range)
        self.source, self.whole_range = origin, whole_range
        self.source.setMinimumWidth(40)
        self.chart, self.job_bar = FrontChart(), JobBar(search)
        self.note = Text(role="caution", wrap=True)
        self.keys = {
            "predicted": Key(_FRONT, theme.METAMODEL, "dot"),
            "simulated": Key(_FRONT, theme.SIMULATION, "dot"),
            "own": Key("Your plans", theme.OWN_PLAN, "diamond"),
            "best": Key("Least total cost", theme.DONE, "★"),
            "doubted": Key("Hollow: in doubt", theme.METAMODEL, "○"),
            "short": Key("Misses a least fill rate", theme.FAULT, "▼"),
        }
        self.shared_cautions: list[str] = []
        """What holds for every plan is said once. The rest comes with a plan, in its preview."""
        self.add(self.note).add(self.chart, 1).add(row(None, *self.keys.values())).add(self.job_bar)
        self.add(JobBar(baselines))

    def show_marks(
        self, found: list[Mark], own: list[Mark], best: Mark | None, target: float, note: str
    ) -> None:
        """The scale takes in the `target` percentage, and the best plan."""
        wanted = (_USUAL_LEAST_FILL, target, best.position[0] if best else 100)
        self.chart.show_marks(found, own, 0 if self.whole_range.isChecked() else min(wanted), best)
        self._show_keys(found)
        self.shared_cautions = _shared_cautions(found or self.chart.marks)
        cautions = (f"{DOUBT} {localised(said)}" for said in self.shared_cautions)
        self.note.say(" ".join([note, *cautions]).strip())

    def _show_keys(self, found: list[Mark]) -> None:
        simulated, marks = bool(found) and is_simulated(found[0].score), self.chart.marks
        self.source.setText(
            f"The front's figures are from {source(found[0].score)}." if found else ""
        )
        self.keys["predicted"].setVisible(bool(found) and not simulated)
        self.keys["simulated"].setVisible(simulated)
        self.keys["own"].label.setText(
            "Your plans, on the metamodel" if simulated else "Your plans"
        )
        self.keys["best"].setVisible(self.chart.best is not None)
        self.keys["doubted"].setVisible(any(mark.score.cautions for mark in marks))
        self.keys["short"].setVisible(any(mark.misses for mark in marks))


def _shared_cautions(marks: list[Mark]) -> list[str]:
    first = marks[0].score.cautions if marks else ()
    return [said for said in first if all(said in mark.score.cautions for mark in marks)]
