from planner_gui.panes.pane import Pane


class WhatIfPane(Pane):
    def refresh(self) -> None:
        pass
