"""Which of a table's columns feeds each field of a form."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QScrollArea

from engine.tables.form import Form
from engine.tables.table import Preview
from planner_gui.widgets.basics import Text, holder, tip

NO_COLUMN, NEEDED = "(none)", "Choose a column…"


class _HeaderBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the list of fields must not change one in passing


class ColumnMapping(QScrollArea):
    chosen = Signal(str, str)
    """A field's key, and its header or "" for none."""

    def __init__(self, form: Form) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._fields = sorted(form.fields, key=lambda field: not field.required)
        self.boxes: dict[str, QComboBox] = {}
        self._labels: dict[str, Text] = {}
        lines = QFormLayout()
        lines.setContentsMargins(0, 0, 6, 0)
        for field in self._fields:
            name = field.label[:1].upper() + field.label[1:]
            self._labels[field.key] = label = Text(name + " *" * field.required)
            if field.names:
                label.setToolTip(tip(f"Usual headers: {', '.join(field.names)}."))
            self.boxes[field.key] = box = _HeaderBox(minimumContentsLength=10)
            box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setAccessibleName(f"Column for {name}")
            box.activated.connect(partial(self._choose, field.key))
            lines.addRow(label, box)
        (inside := holder(lines)).setObjectName("plain")
        self.setWidget(inside)

    def show_preview(self, preview: Preview) -> None:
        for field in self._fields:
            box, header = self.boxes[field.key], preview.columns.get(field.key, "")
            box.clear()
            box.addItem(NEEDED if field.required else NO_COLUMN, "")
            for each in preview.headers:
                box.addItem(" ".join(each.split()), each)
            box.setCurrentIndex(max(box.findData(header), 0))
            box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 24, 420))
            label = self._labels[field.key]
            label.setProperty("role", "fault" if field.required and not header else "")
            label.style().polish(label)

    def _choose(self, key: str, at: int) -> None:
        self.chosen.emit(key, self.boxes[key].itemData(at))
