"""The search field and the buttons that go with a list's sheet."""

from PySide6.QtWidgets import QLineEdit, QWidget

from planner_gui.widgets.basics import Text, button, row, tip
from planner_gui.widgets.list_sheet import ListSheet

# A shorter list can be taken in at a glance.
_LEAST_TO_SEARCH = 10


class ListTools(QWidget):
    def __init__(self, sheet: ListSheet, *extra: QWidget, title: str = "") -> None:
        """With a `title`, which names the items already, the buttons are shorter."""
        super().__init__()
        self._sheet = sheet
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setObjectName("field")
        self.search.setAccessibleName(f"Search for a {sheet.noun}")
        self.search.setToolTip(tip("Shows the rows that hold every word typed."))
        self.search.setMaximumWidth(170)
        self.search.textEdited.connect(sheet.search)
        self.add_button = button("Add" if title else f"Add {sheet.noun}", sheet.add)
        self.remove_button = button("Remove", sheet.remove)
        self.remove_button.setToolTip(tip("Removes the selected rows."))
        heading = [Text(title, "heading")] if title else []
        buttons = (*extra, self.add_button, self.remove_button)
        self.setLayout(layout := row(*heading, None, (self.search, 9), *buttons))
        layout.setSpacing(6)
        self.search.hide()
        self.add_button.setVisible(sheet.can_grow)
        sheet.changed.connect(self._refresh)

    def _refresh(self) -> None:
        sheet = self._sheet
        if self.search.text() != sheet.order.search:
            self.search.setText(sheet.order.search)
        # It stays while it has the focus, or clearing it would send the keys elsewhere.
        in_use = bool(sheet.order.search) or self.search.hasFocus()
        self.search.setVisible(sheet.count >= _LEAST_TO_SEARCH or in_use)
        self.add_button.setEnabled(sheet.path() is not None)
        self.remove_button.setEnabled(sheet.chosen is not None and sheet.count > sheet.least_items)
