from planner_gui.panes.pane import Pane


class RiskPane(Pane):
    def refresh(self) -> None:
        pass
