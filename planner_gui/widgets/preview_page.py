"""The start of a table as it would be read, beside the choices that change how."""

import shlex
from dataclasses import replace
from pathlib import PurePath

from PySide6.QtWidgets import QComboBox, QLineEdit, QPushButton, QSizePolicy, QWidget

from engine.tables.form import Choices, Form, Pasted
from planner_gui.table_reading import TableReading
from planner_gui.widgets.basics import Card, Text, button, column, holder, row, tip
from planner_gui.widgets.column_mapping import ColumnMapping
from planner_gui.widgets.file_options import FileOptions
from planner_gui.widgets.preview_grid import PreviewGrid

_MAPPING_WIDTH = 350
_OPTIONS = (
    "sheet",
    "header_row",
    "encoding",
    "delimiter",
    "decimal",
    "date_order",
    "duration_unit",
)
_OTHERS = "Other columns are read if their headers make sense, as those of periods do."
_MARKS = {",": "comma", ";": "semicolon", "\t": "tab", " ": "space", ".": "point"}


def command_options(choices: Choices) -> str:
    """The same choices as `fabplan-cli` takes them."""
    words = []
    for key in _OPTIONS:
        if (value := getattr(choices, key)) is not None:
            word = _MARKS.get(value, value) if key in ("delimiter", "decimal") else value
            words.append(f"--{key.replace('_', '-')}={shlex.quote(str(word))}")
    words += [f"--column {shlex.quote('='.join(pair))}" for pair in choices.columns.items()]
    return " ".join(words)


class PreviewPage(QWidget):
    def __init__(self, reading: TableReading, form: Form, *source_buttons: QWidget) -> None:
        super().__init__()
        self._reading = reading
        self.name = Text(role="heading")
        self.name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.sheets = QComboBox()
        self.sheets.setAccessibleName("Sheet")
        self.sheets.setFixedWidth(200)
        self.sheets.textActivated.connect(self._choose_sheet)
        self._sheet_line = holder(row(Text("Sheet", "muted"), self.sheets))
        self.options_button = QPushButton("File options")
        self.options_button.setCheckable(True)
        self.options_button.setToolTip(tip("For when the table below does not look right."))

        self.options, self.command = FileOptions(), QLineEdit(readOnly=True)
        self.options.changed.connect(
            lambda: reading.choose(self.options.applied_to(reading.choices))
        )
        self.command.setObjectName("field")
        self.command.setAccessibleName("Command-line options")
        self.command.setPlaceholderText("No options are needed")
        command = row(Text("The same on the command line", "muted"), (self.command, 1))
        options = Card().add(self.options).add(command)
        options.hide()
        self.options_button.toggled.connect(options.setVisible)

        self.mapping, self.grid = ColumnMapping(form), PreviewGrid(form)
        self.mapping.chosen.connect(reading.map_column)
        self.forget_button = button("Forget", reading.forget)
        self.forget_button.setToolTip(tip("Matches the columns by their headers again."))
        recalled = Text("Matched as last time.", "muted")
        self._recalled = holder(row(recalled, None, self.forget_button))
        key = Text("* needed" * any(field.required for field in form.fields), "muted")
        fields = Card("Columns", key).add(self.mapping, 1)
        if form.others is not None:
            fields.add(Text(_OTHERS, "muted", wrap=True))
        fields.add(self._recalled)
        fields.setFixedWidth(_MAPPING_WIDTH)
        self._table = table = Card("The start of the table").add(self.grid, 1)
        top = row((self.name, 1), self._sheet_line, self.options_button, *source_buttons)
        self.setLayout(column(top, options, (row(fields, (table, 1)), 1)))

    def refresh(self) -> None:
        reading = self._reading
        source, preview, is_busy = reading.source, reading.preview, reading.status is not None
        self.name.setText(
            "Pasted text" if isinstance(source, Pasted) else PurePath(source or "").name
        )
        self.options.show_choices(reading.choices, None if is_busy else preview)
        self.command.setText(command_options(reading.choices))
        self.mapping.setEnabled(preview is not None)
        kept = reading.remembered.columns if reading.remembered and preview else {}
        self._recalled.setVisible(bool(kept) and kept == reading.choices.columns)
        if is_busy and preview:
            return  # or a box would jump back to its old choice until the new preview comes
        sheets = preview.sheets if preview else ()
        self._sheet_line.setVisible(len(sheets) > 1)
        self.sheets.clear()
        self.sheets.addItems(sheets)
        self.grid.show_start(reading.preview, reading.problem)
        is_whole = reading.preview is None or reading.preview.is_whole
        self._table.title.setText("The table" if is_whole else "The start of the table")
        if preview:
            self.sheets.setCurrentText(preview.sheet or "")
            self.mapping.show_preview(preview)

    def _choose_sheet(self, name: str) -> None:
        self._reading.choose(replace(self._reading.choices, sheet=name, header_row=None))
