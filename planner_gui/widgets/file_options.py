"""How a table's file is to be read, for when what was found from the file itself will not do."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from engine.tables.form import DURATION_UNITS, Choices
from engine.tables.table import Preview
from planner_gui.widgets.basics import Text

_AUTOMATIC = "Automatic"
_OPTIONS: dict[str, tuple[str, dict[Any, str]]] = {
    "header_row": ("Header row", {0: "No header", **{n: f"Row {n}" for n in range(1, 101)}}),
    "encoding": (
        "Encoding",
        {
            "utf-8": "UTF-8",
            "utf-16": "UTF-16",
            "cp1252": "Western European",
            "cp1250": "Central European",
            "cp1251": "Cyrillic",
            "cp1253": "Greek",
            "cp1254": "Turkish",
            "cp1255": "Hebrew",
            "cp1256": "Arabic",
            "cp1257": "Baltic",
            "cp874": "Thai",
            "cp932": "Japanese",
            "gb18030": "Simplified Chinese",
            "cp950": "Traditional Chinese",
            "cp949": "Korean",
            "cp850": "MS-DOS",
            "mac-roman": "Macintosh",
        },
    ),
    "delimiter": ("Separator", {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar"}),
    "decimal": ("Decimal mark", {".": "Decimal point", ",": "Decimal comma"}),
    "date_order": ("Date order", {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}),
    "duration_unit": (
        "Durations are in",
        {unit: unit.capitalize() for unit in DURATION_UNITS},
    ),
}


def option_name(choice: str, value: Any) -> str:
    """What a value of one of the `Choices` is called on screen."""
    return _OPTIONS[choice][1].get(value, value) if choice in _OPTIONS else value


class FileOptions(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes = {key: QComboBox(maxVisibleItems=12) for key in _OPTIONS}
        self.setLayout(grid := QGridLayout())
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for at, (key, (label, options)) in enumerate(_OPTIONS.items()):
            box = self.boxes[key]
            box.setAccessibleName(label)
            box.setStyleSheet("combobox-popup: 0")  # or a long list would fill the screen
            box.setMinimumWidth(120)
            box.addItem(_AUTOMATIC)
            for value, name in options.items():
                box.addItem(name, value)
            box.activated.connect(lambda: self.changed.emit())
            grid.addWidget(Text(label, "muted"), 0, at)
            grid.addWidget(box, 1, at)
            grid.setColumnStretch(at, 1)

    def applied_to(self, choices: Choices) -> Choices:
        return replace(choices, **{key: box.currentData() for key, box in self.boxes.items()})

    def show_choices(self, choices: Choices, preview: Preview | None) -> None:
        for key, box in self.boxes.items():
            value, found = getattr(choices, key), getattr(preview, key, None)
            is_found = value is None and found not in (None, "")
            box.setItemText(0, f"Found: {option_name(key, found)}" if is_found else _AUTOMATIC)
            if value is not None and box.findData(value) < 0:
                box.addItem(str(value), value)  # a question may offer more than the list does
            box.setCurrentIndex(0 if value is None else box.findData(value))
