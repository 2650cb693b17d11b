from planner_gui.panes.pane import Pane


class ScansPane(Pane):
    def refresh(self) -> None:
        pass
