"""A pane that has nothing to show without a metamodel of the fab as it stands."""

from planner_gui.panes.pane import Pane
from planner_gui.wording import UPDATE


class MetamodelPane(Pane):
    def _blocked(self, need: str) -> bool:
        """`need` begins the sentence that says why the step takes a metamodel."""
        if self._blocked_by_faults():
            return True
        if self.document.model is None:
            again = " again" if self.document.latest_model else " first"
            text = f"{need}, which takes a metamodel of this very fab."
            action = UPDATE if self.workspace.training.updatable else "Train now"
            self._show_notice(f"Train the metamodel{again}", text, action, self._train)
        return self.document.model is None
