"""The ways in which a table comes into the window: chosen, dropped or pasted."""

from pathlib import Path

from PySide6.QtCore import QMimeData, Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.plurals import listed
from engine.tables.form import Form, Pasted, Source
from planner_gui.import_memory import keep_folder, last_folder
from planner_gui.widgets.basics import Card, Text, column, row

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_TABLES = f"Tables (*.csv *.tsv *.txt *{' *'.join(WORKBOOKS)});;All files (*)"


def choose_file(parent: QWidget, title: str, beside: Path | None, kinds: str = _TABLES) -> str:
    """Starts where the last import came from, or else beside the project. Empty if cancelled."""
    folder = last_folder() or (str(beside.parent) if beside else "")
    name, _ = QFileDialog.getOpenFileName(parent, title, folder, kinds)
    if name:
        keep_folder(str(Path(name).parent))
    return name


def source_in(data: QMimeData | None) -> Source | None:
    """One file, or cells from a spreadsheet."""
    if data is None:
        return None
    if files := [url.toLocalFile() for url in data.urls() if url.isLocalFile()]:
        return files[0] if len(files) == 1 else None
    return Pasted(data.text()) if data.text().strip() else None


class Invitation(Card):
    """Stands where the table will be, and says what it must hold."""

    def __init__(self, form: Form, about: str, *buttons: QWidget) -> None:
        super().__init__()
        needed = [field.label for field in form.fields if field.required]
        optional = [field.label for field in form.fields if not field.required]
        leads = (("Columns that it must have", needed), ("Others that are read", optional))
        wanted = [
            "CSV, TSV, Excel and OpenDocument files will do, as they were saved. To paste, copy the"
            " cells with their header row.",
            about,
            "\n".join(f"{lead}: {listed(labels)}." for lead, labels in leads if labels),
        ]
        self.text = Text("\n\n".join(filter(None, wanted)), "muted", wrap=True)
        self.text.setFixedWidth(620)
        headline = Text("Drop a file here, choose one, or paste from a spreadsheet", "title")
        for text in (headline, self.text):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        centred = (row(None, *parts, None) for parts in ([headline], [self.text], buttons))
        self.add(column(None, *centred, None))
