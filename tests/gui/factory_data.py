"""Gestures that the tests of the Scan log and Calibration panes share."""

from PySide6.QtGui import QGuiApplication

from benchmarks.planner import wait_until
from engine.files.open import open_project
from engine.files.project_file import save_project
from tests.gui.hands import push


def pasting(text):
    """An answer that takes the text through the import dialog."""

    def work(dialog):
        QGuiApplication.clipboard().setText(text)
        push(dialog.paste_button)
        for _page in ("preview", "report"):
            wait_until(dialog.import_button.isEnabled)
            push(dialog.import_button)

    return work


def applying(dialog):
    push(dialog.apply_button)


def shown(planner, step):
    planner.go(step)
    return planner.window.panes[step]


def sidebar(planner, step):
    button = planner.window.sidebar.buttons[step]
    return button.state, button.note


def row_texts(sheet, row):
    cells = (sheet.cell(row, column) for column in range(sheet.model().columnCount()))
    return [cell.text or cell.hint for cell in cells]


def reopened(planner, folder):
    save_project(planner.document.project, path := folder / "kept.fabplan")
    return open_project(str(path))
