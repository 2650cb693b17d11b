"""The import dialog, with what a planner may settle about a history."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QBoxLayout, QComboBox, QWidget

from engine.files.history import HISTORY_FORM, ReadHistory, read_history
from engine.progress import Progress
from engine.tables.form import Choices, Source
from planner_gui.table_import import ImportDialog
from planner_gui.widgets.basics import Text, row
from planner_gui.workspace import Workspace

SHAPES = (
    "The table may have a column per product, a row per product with periods across, or one row"
    " per order with its date, product and quantity."
)
_SETTINGS: dict[str, tuple[str, dict[str, str | None]]] = {
    "shape": (
        "Shape",
        {
            "As it looks": None,
            "A column per product": "columns",
            "A row per product": "rows",
            "A row per order": "orders",
        },
    ),
    "period": (
        "Sum into",
        {"Its own periods": None, "Days": "day", "Weeks": "week", "Months": "month"},
    ),
    "gaps": ("Gaps", {"As suits the shape": None, "Fill from neighbours": "fill", "Zero": "zero"}),
    "partial": ("Partial periods", {"As the dates show": None, "Keep": "keep", "Drop": "drop"}),
}


class Loaded(NamedTuple):
    """Enough to open the dialog again as it was left."""

    read: ReadHistory
    source: Source
    choices: Choices
    settings: Mapping[str, str | None]


class HistoryDialog(ImportDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, again: Loaded | None = None) -> None:
        super().__init__(parent, workspace, "Load a history", HISTORY_FORM, self._read, SHAPES)
        self.settings = dict(again.settings) if again else {}
        self.boxes: dict[str, QComboBox] = {}
        line = row()
        for key, (label, choices) in _SETTINGS.items():
            box = self.boxes[key] = QComboBox()
            box.setAccessibleName(label)
            box.addItems(list(choices))
            box.setCurrentIndex(list(choices.values()).index(self.settings.get(key)))
            box.currentTextChanged.connect(partial(self._settle, key))
            line.addWidget(Text(label, "muted"))
            line.addWidget(box, 1)
        layout = self.layout()
        assert isinstance(layout, QBoxLayout)
        layout.insertLayout(1, line)
        if again:
            self.reading.open(again.source)
            self.reading.choose(again.choices)

    def loaded(self) -> Loaded | None:
        """Runs the dialog. None if the planner cancels."""
        reading = self.reading
        if not self.run() or reading.source is None:
            return None
        return Loaded(reading.result, reading.source, reading.choices, self.settings)

    def _settle(self, key: str, text: str) -> None:
        reading = self.reading
        self.settings = self.settings | {key: _SETTINGS[key][1][text]}
        if reading.source is not None and reading.is_reading:
            reading.read({})

    def _read(self, source: Source, choices: Choices, progress: Progress) -> ReadHistory:
        told = self.settings.get
        read = read_history(
            source,
            choices,
            shape=told("shape"),
            period=told("period"),
            gaps=told("gaps"),
            partial=told("partial"),
            progress=progress,
        )
        notes = tuple(map(without_options, read.report.notes))
        return replace(read, report=replace(read.report, notes=notes))


def without_options(note: str) -> str:
    """The reader names the command line's option in brackets, after the setting."""
    return re.sub(r" \(--[a-z]+ [a-z]+\)", "", note)
