from planner_gui.step_state import State
from planner_gui.tasks.task import Task


class WhatIf(Task):
    lane = "what if"

    @property
    def state(self) -> tuple[State, str]:
        return State.WAITING, ""
