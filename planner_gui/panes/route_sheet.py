"""The table of the chosen product's route."""

from planner_gui import route_edits
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.panes.step_fields import COLUMNS
from planner_gui.widgets.list_sheet import ListSheet


class RouteSheet(ListSheet):
    least_items = 1

    def __init__(self, document: Document) -> None:
        super().__init__(
            document, "step", COLUMNS, lambda: ("product", document.product_index, "route")
        )

    def add(self, at: int | None = None) -> None:
        """A new step follows the chosen one, or the last."""
        super().add(at if self.chosen is None else self.chosen + 1)

    def insert(self, tables: Tables, at: int) -> None:
        route_edits.insert_step(tables, self.document.product_index, at)

    def delete(self, tables: Tables, item: int) -> None:
        route_edits.remove_steps(tables, self.document.product_index, {item})

    def can_shift(self, by: int) -> bool:
        """Not while sorted or searched, where the row above is not the step before."""
        return self.is_whole and self.chosen is not None and 0 <= self.chosen + by < self.count

    def shift(self, by: int) -> None:
        product, step = self.document.product_index, self.chosen
        assert step is not None
        self.document.edit(
            "move step", lambda t: route_edits.swap_steps(t, product, step, step + by)
        )
        self.choose(step + by)
