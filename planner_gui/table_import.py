"""The one dialog through which every table comes into the window."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QStackedWidget,
    QWidget,
)

from engine.tables.form import Choices, Form, Question, Source
from planner_gui.table_reading import LAYOUT, TableReading
from planner_gui.widgets.basics import Text, button, column, holder, row
from planner_gui.widgets.dialogs import Dialog
from planner_gui.widgets.import_report import ReportCard
from planner_gui.widgets.preview_page import PreviewPage
from planner_gui.widgets.question import QuestionBox, in_words
from planner_gui.widgets.table_source import Invitation, choose_file, source_in
from planner_gui.workspace import Workspace

Result = TypeVar("Result")

_WIDTH, _HEIGHT = 1120, 620
_MOST_FAULT_LINES = 5
_NOT_FOUND = (
    "No column was recognised for {}. Choose it under Columns. If the table does not look right,"
    " see File options."
)
_NOTHING_TO_PASTE = "The clipboard holds no table. Copy the cells with their header row first."


class ImportDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        title: str,
        form: Form,
        read: Callable[..., Any],
        about: str = "",
    ) -> None:
        super().__init__(parent, title[:1].upper() + title[1:])
        self._beside: Path | None = workspace.document.source
        self.reading = reading = TableReading(workspace.jobs, form, read, self)
        self._needed = [field for field in form.fields if field.required]
        self.choose_button = button("Choose a file…", self._choose, primary=True)
        self.paste_button = button("Paste", self._paste)
        self.invitation = Invitation(form, about, self.choose_button, self.paste_button)
        others = button("Another file…", self._choose), button("Paste", self._paste)
        self.page, self.report = PreviewPage(reading, form, *others), ReportCard()
        self._pages = QStackedWidget()
        for page in (self.invitation, self.page, self.report):
            self._pages.addWidget(page)

        self.question, self.faults = QuestionBox(), QPlainTextEdit(readOnly=True)
        self.faults.setAccessibleName("What is wrong")
        self.faults.setObjectName("faults")
        self.stage, self._bar = Text(role="muted"), QProgressBar(textVisible=False)
        self.stop_button = button("Stop", reading.stop)
        self._running = holder(row(self.stage, (self._bar, 1), self.stop_button))
        self.back_button = button("Back", reading.go_back)
        self.import_button = button("Import", self._go_on, primary=True)
        buttons = row((self._running, 99), None, self.back_button, self.cancel_button)
        buttons.addWidget(self.import_button)
        self.setLayout(layout := column((self._pages, 1), self.question, self.faults, buttons))
        layout.setContentsMargins(16, 14, 16, 14)
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)
        room = self.screen().availableSize()
        self.resize(min(_WIDTH, room.width()), min(_HEIGHT, room.height()))

        self.setAcceptDrops(True)
        QShortcut(QKeySequence.StandardKey.Paste, self, self._paste)
        reading.changed.connect(self._refresh)
        reading.advanced.connect(self._show_progress)
        self.question.answered.connect(self._take_answer)
        self._refresh()
        if dropped := workspace.dropped:
            QTimer.singleShot(0, self, lambda: reading.open(dropped))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(source_in(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if (source := source_in(event.mimeData())) is not None:
            self.reading.open(source)

    def done(self, result: int) -> None:
        self.reading.stop()
        super().done(result)

    def _choose(self) -> None:
        if name := choose_file(self, self.windowTitle(), self._beside):
            self.reading.open(name)

    def _paste(self) -> None:
        if (source := source_in(QGuiApplication.clipboard().mimeData())) is None:
            self._show_faults([_NOTHING_TO_PASTE])
        else:
            self.reading.open(source)

    def _go_on(self) -> None:
        if self.reading.result is None:
            self.reading.read(self.question.answer)
        else:
            self.reading.keep_choices()
            self.accept()

    def _take_answer(self) -> None:
        if (answer := self.question.answer).keys() & LAYOUT:
            self.reading.read(answer)
        self._offer_import()

    def _refresh(self) -> None:
        reading = self.reading
        result, problem = reading.result, reading.problem
        if result is not None:
            self.report.show_report(result.report, reading.sentences)
            self._pages.setCurrentWidget(self.report)
        elif reading.source is not None:
            self.page.refresh()
            self._pages.setCurrentWidget(self.page)
        if isinstance(problem, Question):
            answers = reading.remembered.answers if reading.remembered else {}
            self.question.ask(problem, answers.get(problem.choice))
        else:
            self.question.ask(None)
        self._show_faults(self._what_is_wrong())
        self.back_button.setVisible(result is not None)
        self.import_button.setText("Import" if result is None else "Continue")
        self._show_progress()
        self._offer_import()

    def _what_is_wrong(self) -> list[str]:
        problem, preview = self.reading.problem, self.reading.preview
        if problem is None or isinstance(problem, Question):
            return []
        if preview and (lacking := [f.label for f in self._needed if f.key not in preview.columns]):
            return [_NOT_FOUND.format(" and ".join(lacking))]
        return [in_words(fault) for fault in problem.faults]

    def _show_faults(self, lines: list[str]) -> None:
        self.faults.setVisible(bool(lines))
        self.faults.setPlainText("\n".join(lines))
        metrics, room = self.faults.fontMetrics(), self.width() - 80
        needed = sum(1 + metrics.horizontalAdvance(line) // room for line in lines)
        self.faults.setFixedHeight(min(needed, _MOST_FAULT_LINES) * metrics.lineSpacing() + 16)

    def _show_progress(self) -> None:
        status = self.reading.status
        self._running.setVisible(status is not None)
        if status:
            doing = "Reading" if self.reading.is_reading else "Looking at the table"
            self.stage.setText(f"{status.stage or doing}…")
            self.stop_button.setVisible(self.reading.is_reading)
            self._bar.setMaximum(1000 if status.fraction else 0)
            self._bar.setValue(round(1000 * status.fraction))

    def _offer_import(self) -> None:
        reading = self.reading
        is_settled = self.question.question is None or bool(self.question.answer)
        is_ready = reading.source is not None and reading.status is None and is_settled
        self.import_button.setEnabled(is_ready)
        (self.choose_button if reading.source is None else self.import_button).setDefault(True)


def import_table(
    parent: QWidget,
    workspace: Workspace,
    title: str,
    form: Form,
    read: Callable[[Source, Choices], Result],
    source: Source | None = None,
    *,
    about: str = "",
) -> Result | None:
    """What `read` gave, or None if the planner cancels.

    `read` runs as a job. Its result has a `report`, and may have `notes`. If it has a parameter
    named `progress`, it is handed the job's, and stopping then frees the processor at once.
    `about` says how the table may be laid out, and what becomes of it.
    """
    dialog = ImportDialog(parent, workspace, title, form, read, about)
    if source is not None:
        dialog.reading.open(source)
    return dialog.reading.result if dialog.run() else None
