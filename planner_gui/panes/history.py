from planner_gui.panes.pane import Pane


class HistoryPane(Pane):
    def refresh(self) -> None:
        pass
