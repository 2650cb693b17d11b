"""What an import read, and every row that it skipped."""

from collections.abc import Sequence

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPlainTextEdit

from engine.tables.report import Report
from planner_gui.widgets.basics import Card, Text, button, column, holder, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import counted, localised


class ReportCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self._report = Report("")
        self.lead, self.notes = Text(role="heading", wrap=True), QPlainTextEdit(readOnly=True)
        self.notes.setAccessibleName("What was read")
        self.skipped = Sheet("Skipped rows")
        self.skipped.verticalHeader().hide()
        self.skipped.column_widths = (0, 300)
        self.copy_button = button("Copy", self._copy)
        self._skips = holder(column(self.skipped))
        self.add(row((self.lead, 1), self.copy_button))
        self.add(row((self.notes, 1), (self._skips, 1)), 1)

    def show_report(self, report: Report, sentences: Sequence[str]) -> None:
        self._report, skipped = report, report.skipped
        first, *rest = dict.fromkeys(map(localised, sentences))
        self.lead.setText(f"{first} Skipped {counted(len(skipped), 'row') if skipped else 'none'}.")
        self.notes.setPlainText("\n\n".join(f"• {sentence}" for sentence in rest))
        self._skips.setVisible(bool(skipped))
        self.skipped.show_cells(
            [""] * len(skipped),
            ("Skipped row", "Why"),
            lambda at, part: Cell(str(skipped[at][part]), is_number=part == 0),
        )

    def _copy(self) -> None:
        rows = (f"Row {line}\t{reason}" for line, reason in self._report.skipped)
        text = "\n".join([self.lead.text(), "", self.notes.toPlainText(), "", *rows])
        QGuiApplication.clipboard().setText(text.rstrip() + "\n")
