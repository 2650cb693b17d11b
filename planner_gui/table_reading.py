"""One table on its way in: the planner's choices, and the jobs that preview and read it."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from engine.errors import InputError
from engine.progress import Progress
from engine.tables.form import Choices, Form, Source
from engine.tables.table import Preview
from planner_gui.import_memory import Remembered, forget, recall, remember
from planner_gui.jobs import JobRunner, Status
from planner_gui.table_start import Previewer

_LANE = "table"
LAYOUT = frozenset({"sheet", "header_row", "encoding", "delimiter"})
"""The choices that decide which cells there are."""
_ANSWERS = ("decimal", "date_order", "duration_unit", "encoding")


class TableReading(QObject):
    changed = Signal()
    advanced = Signal()

    def __init__(
        self, jobs: JobRunner, form: Form, read: Callable[..., Any], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._jobs, self._form, self._read = jobs, form, read
        self.source: Source | None = None
        self.choices = Choices()
        self.preview: Preview | None = None
        self._previewer: Previewer | None = None
        self.remembered: Remembered | None = None
        """What was kept for the headers in the preview."""
        self.problem: InputError | None = None
        self.result: Any = None
        self.sentences: list[str] = []
        """The result's report and notes."""
        self.is_reading = False
        """As against previewing."""
        jobs.changed.connect(self._follow)

    @property
    def status(self) -> Status | None:
        return self._jobs.status(_LANE)

    def open(self, source: Source) -> None:
        """Choices made for one file say nothing of the next."""
        self.source, self._previewer = source, Previewer(source)
        self.preview = self.remembered = None
        self.choose(Choices())

    def choose(self, choices: Choices) -> None:
        is_laid_out_anew = any(getattr(choices, k) != getattr(self.choices, k) for k in LAYOUT)
        # The headers may be others now. Columns come back once it is known that they are not.
        columns, self.choices = choices.columns, choices
        if is_laid_out_anew:
            self.choices = replace(choices, columns={})
        self._look(columns)

    def map_column(self, key: str, header: str) -> None:
        """A column feeds one field, so any other that had it is left without."""
        assert self.preview
        robbed = {other: "" for other, had in self.preview.columns.items() if had == header}
        self.choose(replace(self.choices, columns={**self.choices.columns, **robbed, key: header}))

    def forget(self) -> None:
        assert self.preview
        forget(self._form, self.preview.headers)
        self.remembered = None
        self.choose(replace(self.choices, columns={}))

    def read(self, answer: Mapping[str, Any]) -> None:
        if answer.keys() & LAYOUT:
            self.choose(replace(self.choices, **answer))  # which shows another table
            return
        self.choices = replace(self.choices, **answer)
        source, choices, read = self.source, self.choices, self._read
        is_long = "progress" in inspect.signature(read).parameters

        def work(progress: Progress) -> tuple[Any, list[str]]:
            result = read(source, choices, progress=progress) if is_long else read(source, choices)
            return result, [*result.report.sentences(), *getattr(result, "notes", ())]

        self._start(work, self._take_result, is_reading=True)

    def stop(self) -> None:
        self._jobs.cancel(_LANE)

    def go_back(self) -> None:
        self.choose(self.choices)

    def keep_choices(self) -> None:
        if self.preview and self.preview.header_row:
            answers = dict(self.remembered.answers) if self.remembered else {}
            answers |= {key: given for key in _ANSWERS if (given := getattr(self.choices, key))}
            kept = Remembered(columns=dict(self.choices.columns), answers=answers)
            remember(self._form, self.preview.headers, kept)

    def _look(self, columns: Mapping[str, str]) -> None:
        previewer, form, choices = self._previewer, self._form, self.choices
        assert previewer
        take = partial(self._take_preview, columns=columns)
        self._start(lambda _: previewer.start(form, choices), take, is_reading=False)

    def _take_preview(self, found: Preview, columns: Mapping[str, str]) -> None:
        is_new = self.preview is None or self.preview.headers != found.headers
        self.preview = found
        if is_new:
            # Without a header, nothing says that two tables are laid out alike.
            self.remembered = recall(self._form, found.headers) if found.header_row else None
            columns = self.remembered.columns if self.remembered else {}
        if columns != self.choices.columns:
            self.choose(replace(self.choices, columns=columns))
        else:
            self.problem = found.problem

    def _take_result(self, done: tuple[Any, list[str]]) -> None:
        self.result, self.sentences = done

    def _start(
        self, work: Callable[[Progress], Any], take: Callable[[Any], None], *, is_reading: bool
    ) -> None:
        def attempt(progress: Progress) -> Any:
            progress.report(0)
            try:
                return work(progress)
            except InputError as error:
                return error.with_traceback(None)  # whose frames may hold a million rows

        def done(outcome: Any) -> None:
            if not isinstance(outcome, InputError):
                take(outcome)
                return
            self.problem = outcome
            if not is_reading:
                self.preview = None

        self.problem, self.result, self.is_reading = None, None, is_reading
        self._jobs.start(_LANE, attempt, done)
        self.changed.emit()

    def _follow(self, lane: str) -> None:
        if lane != _LANE:
            return
        if failure := self._jobs.failure(_LANE):
            self.problem = InputError(failure)
        (self.advanced if self.status else self.changed).emit()
