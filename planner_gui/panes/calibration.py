from planner_gui.panes.pane import Pane


class CalibrationPane(Pane):
    def refresh(self) -> None:
        pass
