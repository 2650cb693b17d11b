"""Lists of notes under headings, as text that can be selected and copied."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QPlainTextEdit

from planner_gui.wording import localised


class Notes(QPlainTextEdit):
    def __init__(self, name: str) -> None:
        super().__init__(readOnly=True)
        self.setAccessibleName(name)

    def show_sections(self, sections: Mapping[str, Sequence[str]]) -> None:
        text = "\n\n".join(
            "\n• ".join([title, *map(localised, lines)])
            for title, lines in sections.items()
            if lines
        )
        if text != self.toPlainText():  # or the reader's place and selection would be lost
            self.setPlainText(text)
