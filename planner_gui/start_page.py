"""The first thing a planner sees: work to recover, recent files, examples and ways to begin."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QDateTime, QLocale, Qt, Signal
from PySide6.QtWidgets import QFrame, QLayout, QPushButton, QScrollArea, QSizePolicy, QWidget

from engine.files.examples import example_names
from planner_gui import habits
from planner_gui.file_actions import FileActions
from planner_gui.recovery import Note, Slot, abandoned
from planner_gui.widgets.basics import Card, Text, button, column, holder, row, tip

EXAMPLES = {
    "reference-1": ("Reference fab 1", "Start here. Nine stations, one product, rising demand."),
    "reference-2": ("Reference fab 2", "The same, with two deliveries a week."),
    "reference-3": ("Reference fab 3", "The same fab, with a peak of demand above its capacity."),
    "reference-4": ("Reference fab 4", "That peak, with two deliveries a week."),
    "three-products": ("Three products", "A changing mix moves the bottleneck twice."),
    "full-size": ("Full-size fab", "100 stations and today's WIP. It takes minutes to train."),
}
_LEAD = "Decide how many lots to start each week, and see what that costs and delivers."
_PATH = "Describe the fab and its demand, train, plan, weigh the trade-offs and check the risk."
_NO_RECENT = "Projects that you open or save will be listed here."
_DROP = "You can also drop a project, a workbook or a table on this window."
_BUTTON_WIDTH, _RECENT_WIDTH, _PAGE_WIDTH = 190, 230, 1240


class StartPage(QScrollArea):
    back_wanted = Signal()
    scan_log_wanted = Signal()

    def __init__(self, files: FileActions) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._files = files
        self._can_go_back = False
        self.buttons: dict[str, QPushButton] = {}
        """By example, path or text. Of several with one text, the first."""

    def refresh(self, can_go_back: bool) -> None:
        self._can_go_back, self.buttons = can_go_back, {}
        back = [self._button("Back to the project", self.back_wanted.emit)] if can_go_back else []
        heading = column(Text("Fabplan", "figure"), Text(_LEAD), Text(_PATH, "muted"))
        heading.setSpacing(2)
        cards = row((self._examples(), 1), (self._beginnings(), 1))
        body = holder(
            column(row(heading, None, *back), *self._rescues(), cards, self._recent(), None)
        )
        body.setMaximumWidth(_PAGE_WIDTH)
        page = QFrame()
        page.setObjectName("pane")
        page.setLayout(layout := row(None, (body, 1000), None))
        layout.setContentsMargins(16, 18, 16, 14)
        if old := self.takeWidget():
            old.deleteLater()  # not at once: one of its buttons may have asked for this
        self.setWidget(page)
        for name in ("Recover", *map(str, habits.recent_files()), *self.buttons):
            if name in self.buttons and name != "Back to the project":
                self.buttons[name].setFocus()
                break

    def _examples(self) -> Card:
        card = Card("Try an example")
        names = example_names()
        ordered = [name for name in EXAMPLES if name in names] + sorted({*names} - {*EXAMPLES})
        for name in ordered:
            title, line = EXAMPLES.get(name, (name, ""))
            act = partial(self._files.open, name)
            card.add(self._offer(title, line, act, name, primary=name == ordered[0]))
        return card.add(None)

    def _beginnings(self) -> Card:
        files, card = self._files, Card("Plan your own fab")
        for text, line, act in (
            ("Open…", "A project or a study that was saved before.", files.choose_and_open),
            ("From a workbook…", "Stations, routes and demand from Excel.", files.import_workbook),
            ("From a scan log…", "Routes and times from lot history.", self.scan_log_wanted.emit),
            ("From SMT2020…", "The folder of a model in that format.", files.import_smt2020),
            ("New", "A one-station fab to type over.", files.new),
        ):
            card.add(self._offer(text, line, act))
        return card.add(None).add(Text(_DROP, "muted", wrap=True))

    def _recent(self) -> Card:
        card, paths = Card("Recent files"), list(habits.recent_files())
        if not paths:
            return card.add(Text(_NO_RECENT, "muted"))
        half = (len(paths) + 1) // 2
        sides = [column(*map(self._file, side), None) for side in (paths[:half], paths[half:])]
        return card.add(row(*((side, 1) for side in sides)))

    def _file(self, path: Path) -> QLayout:
        name = self.fontMetrics().elidedText(
            path.name, Qt.TextElideMode.ElideMiddle, _RECENT_WIDTH - 30
        )
        made = self._button(name, partial(self._open_recent, path), str(path))
        made.setFixedWidth(_RECENT_WIDTH)
        made.setToolTip(tip(str(path)))
        folder = Text(str(path.parent), "muted")
        folder.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        return row(made, (folder, 1))

    def _rescues(self) -> list[QWidget]:
        if not (found := abandoned()):
            return []
        card = Card("Fabplan did not close properly. This unsaved work was kept")
        for slot, note in found:
            recover = self._button("Recover", partial(self._recover, slot), primary=True)
            discard = self._button("Discard…", partial(self._discard, slot, note))
            moment = QDateTime.fromSecsSinceEpoch(int(note.written.timestamp()))
            when = self.locale().toString(moment, QLocale.FormatType.ShortFormat)
            text = Text(f"{note.name}, as it was at {when}\n{note.source}".strip(), wrap=True)
            card.add(row(recover, discard, (text, 1)))
        return [card]

    def _open_recent(self, path: Path) -> None:
        if not self._files.open(str(path)):
            self.refresh(self._can_go_back)

    def _recover(self, slot: Slot) -> None:
        if not self._files.recover(slot):
            self.refresh(self._can_go_back)

    def _discard(self, slot: Slot, note: Note) -> None:
        self._files.discard(slot, note)
        self.refresh(self._can_go_back)

    def _offer(
        self, text: str, line: str, act: Callable[[], object], key: str = "", primary: bool = False
    ) -> QLayout:
        made = self._button(text, act, key, primary)
        made.setMinimumWidth(_BUTTON_WIDTH)
        made.setAccessibleDescription(line)
        return row(made, (Text(line, "muted", wrap=True), 1))

    def _button(
        self, text: str, act: Callable[[], object], key: str = "", primary: bool = False
    ) -> QPushButton:
        made = button(text.replace("&", "&&"), act, primary=primary)
        made.setAutoDefault(True)  # so that Enter presses it
        self.buttons.setdefault(key or text, made)
        return made
