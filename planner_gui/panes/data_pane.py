"""What the panes that learn from the factory's data share: a job, and a verdict with cautions."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QLayout

from planner_gui.panes.pane import Pane
from planner_gui.tasks.task import Task
from planner_gui.widgets.basics import Card, Text, button, column, holder, row
from planner_gui.widgets.dialogs import NotesDialog
from planner_gui.widgets.job_bar import JobBar
from planner_gui.wording import localised, sentence
from planner_gui.workspace import Workspace

# About two lines. More would squeeze the charts on a small screen.
_MOST_LETTERS = 300


class DataPane(Pane):
    uses_metamodel = False

    def __init__(self, workspace: Workspace, task: Task) -> None:
        super().__init__(workspace)
        self._job, self._job_state = task, (False, "")
        self._cautions: Sequence[str] = ()
        self.summary, self.caution = Text(wrap=True), Text(role="caution", wrap=True)
        self.cautions_button = button("", self._list_cautions)
        self._warning = holder(row((self.caution, 1), self.cautions_button))
        self.job_bar = JobBar(task)
        verdict = Card().add(self.summary).add(self._warning).add(self.job_bar)
        self._body, self._is_furnished = column(verdict), False
        self.document.findings_changed.connect(self.refresh_if_shown)
        task.changed.connect(self.refresh_if_shown)
        task.advanced.connect(self._follow_job)

    def _furnish(self) -> QLayout:
        """Make what goes beneath the verdict."""
        raise NotImplementedError

    def _furnish_once(self) -> None:
        """Most sessions never load data, and need not wait for these charts at launch."""
        if not self._is_furnished:
            self._is_furnished = True
            self._body.addLayout(self._furnish(), 1)

    def _invite(self, headline: str, needs: str, action: str, example: Callable[[], None]) -> None:
        failure = self._job.failure and f"{sentence(self._job.failure)}\n\n"
        self._show_notice(
            "That did not work" if failure else headline, failure + needs, action, self.start
        )
        self.notice.offer_too("Try an example", example)

    def _say(self, summary: str, cautions: Sequence[str] = ()) -> None:
        """Cautions that do not fit are behind a button."""
        self.summary.setText(summary)
        cautions = list(map(localised, cautions))
        self._cautions, count = cautions, len(cautions)
        while count > 1 and len(" ".join(cautions[:count])) > _MOST_LETTERS:
            count -= 1
        text = " ".join(cautions[:count])
        self.caution.setText(text if len(text) <= _MOST_LETTERS else f"{text[:_MOST_LETTERS]}…")
        self._warning.setVisible(bool(cautions))
        self.cautions_button.setVisible(self.caution.text() != " ".join(cautions))
        self.cautions_button.setText(f"All {len(cautions)}…" if cautions[1:] else "More…")

    def _list_cautions(self) -> None:
        NotesDialog(self, "Cautions", "Read these before you use the result.", self._cautions).run()

    def _follow_job(self) -> None:
        if (state := (self._job.running, self._job.failure)) != self._job_state:
            self._job_state = state
            self.refresh_if_shown()
