from planner_gui.step_state import State
from planner_gui.tasks.task import Task


class RiskAnalysis(Task):
    lane = "risk"

    @property
    def state(self) -> tuple[State, str]:
        return State.WAITING, ""
