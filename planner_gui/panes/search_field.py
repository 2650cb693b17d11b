"""A search field for a sheet whose rows are not a list of the study."""

from PySide6.QtWidgets import QLineEdit

from planner_gui.regional import folded
from planner_gui.widgets.basics import tip


class SearchField(QLineEdit):
    def __init__(self, noun: str) -> None:
        super().__init__(placeholderText="Search", clearButtonEnabled=True)
        self.setObjectName("field")
        self.setAccessibleName(f"Search for a {noun}")
        self.setToolTip(tip("Shows the rows that hold every word typed."))
        self.setFixedWidth(170)

    def finds(self, line: str) -> bool:
        return all(word in folded(line) for word in folded(self.text()).split())
