"""The start page, the shortest way to an exported plan, help, and what the window remembers."""

from importlib.metadata import version

import openpyxl
from PySide6.QtCore import QEvent, QMimeData, QObject, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QWindow
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QLabel, QMenu

from benchmarks.planner import LEFT, let_paint, wait_until
from engine.files.examples import example_names
from engine.files.project_file import save_project
from engine.files.workbook import write_workbook
from planner_gui import habits
from planner_gui.folders import log_file
from planner_gui.helping import HELP
from planner_gui.settings import user_settings
from planner_gui.start_page import EXAMPLES
from planner_gui.steps import State, Step
from planner_gui.window import SMALL_SCREEN
from tests.gui.hands import close, from_menu, press, push


class Clicks(QObject):
    """Counts the presses that reach any of the application's windows."""

    count = 0

    def eventFilter(self, watched, event):
        self.count += isinstance(watched, QWindow) and event.type() == QEvent.Type.MouseButtonPress
        return False


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    rest = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(window, QDragEnterEvent(QPointF(400, 300), *rest))
    QApplication.sendEvent(window, QDropEvent(QPointF(400, 300), *rest))
    let_paint()


def test_six_clicks_lead_from_the_first_launch_to_an_exported_plan(open_window, dialogs, tmp_path):
    user_settings().setValue("export/folder", str(tmp_path))  # in place of the real Documents
    planner, clicks = open_window(), Clicks()
    window, followed = planner.window, []
    window.windowHandle().installEventFilter(clicks)
    planner.workspace.search.settings["generations"] = 4

    def accept_the_suggested_name(dialog):
        dialog.windowHandle().installEventFilter(clicks)
        save = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Save)
        QTest.mouseClick(dialog.windowHandle(), LEFT, pos=save.mapTo(dialog, save.rect().center()))

    dialogs.answers.append(accept_the_suggested_name)
    planner.click(window.start_page.buttons["reference-1"])
    while not (written := list(tmp_path.glob("*.xlsx"))) and len(followed) < 8:
        followed.append(window.sidebar.next_button.text())
        planner.click(window.sidebar.next_button)
        planner.settle()

    assert followed == ["Train now", "Find trade-offs", "Take this plan", "Export to Excel…"]
    assert clicks.count == 6
    best = planner.document.front.cheapest(0.95).releases[0]
    book = openpyxl.load_workbook(written[0])
    lines = [line for sheet in book for line in (*sheet.values, *zip(*sheet.values, strict=True))]
    assert any(line[at : at + len(best)] == best for line in lines for at in range(len(line)))
    assert window.sidebar.buttons[Step.PLAN].state is State.DONE
    assert window.sidebar.next_button.text() == "Confirm now"


def test_a_file_is_offered_again_and_opens_where_it_was_left(
    open_window, dialogs, small_project, tmp_path
):
    save_project(small_project, path := tmp_path / "R&D <b>.fabplan")
    first = open_window()
    assert set(EXAMPLES) == set(example_names()) and not first.window.panes.made
    press(first, Qt.Key.Key_S)  # there is nothing to save yet, so no dialog may open
    dialogs.answers.append(path)
    first.click(first.window.start_page.buttons["Open…"])
    first.go(Step.DEMAND)
    from_menu(first, "File", "Start page")
    assert first.window.size() == SMALL_SCREEN and not first.window.sidebar.isVisible()
    first.click(first.window.start_page.buttons["Back to the project"])
    assert first.demand.isVisible()
    first.window.resize(first.window.width(), 750)
    assert first.window.close()

    second = open_window()
    habits.restore_geometry(second.window)
    assert second.window.height() == 750 and habits.project_folder() == tmp_path
    QTest.keyClick(second.window.focusWidget(), Qt.Key.Key_Return)
    assert second.document.source == path and second.demand.isVisible()

    dialogs.answers.append(None)
    press(second, Qt.Key.Key_0)
    second.click(second.window.start_page.buttons["From a scan log…"])
    assert second.window.step is Step.SCANS and second.document.study.name == "New fab"
    path.unlink()
    press(second, Qt.Key.Key_0)
    dialogs.answers.append("Ok")
    second.click(second.window.start_page.buttons[str(path)])
    assert "no such file" in dialogs.texts[-1] and str(path) not in second.window.start_page.buttons


def test_whatever_is_dropped_goes_to_its_place(open_window, dialogs, small_project, tmp_path):
    planner, study = open_window(), small_project.study
    save_project(small_project, tmp_path / "week.fabplan")
    drop(planner.window, tmp_path / "week.fabplan")
    assert planner.document.front == small_project.front and planner.fab.isVisible()

    (tmp_path / "tools.csv").write_text("Station,Machines\nOven,7\n")

    def import_it(dialog):
        wait_until(dialog.import_button.isEnabled)
        push(dialog.import_button)
        wait_until(lambda: dialog.reading.result)
        push(dialog.import_button)

    dialogs.answers += ["Stations", import_it, lambda changes: changes.accept()]
    drop(planner.window, tmp_path / "tools.csv")
    assert {s.name: s.machines for s in planner.document.study.stations}["Oven"] == 7

    write_workbook(study, tmp_path / "fab.xlsx")
    dialogs.answers += ["Discard", close]
    drop(planner.window, tmp_path / "fab.xlsx")
    assert planner.document.study.stations == study.stations and planner.document.front is None

    dialogs.answers.append("Ok")
    drop(planner.window, tmp_path)
    assert "part.txt" in dialogs.texts[-1]


def test_help_and_every_menu_entry_can_be_reached_by_keyboard(untrained, dialogs):
    window, said = untrained.window, []

    def read(dialog):
        said.append(" ".join(label.text() for label in dialog.findChildren(QLabel)))
        dialog.accept()

    press(untrained, Qt.Key.Key_2)
    dialogs.answers += [close, read, read]
    QTest.keyClick(window, Qt.Key.Key_F1)
    assert set(HELP) == set(Step) and HELP[Step.DEMAND][-1] in dialogs.texts[-1]
    from_menu(untrained, "Help", "Keyboard shortcuts")
    from_menu(untrained, "Help", "About Fabplan")
    assert "Ctrl+Shift+S" in said[0]
    assert version("fabplan") in said[1] and str(log_file()) in said[1]
    for menu in (window.menuBar(), *window.menuBar().findChildren(QMenu)):
        texts = [action.text() for action in menu.actions() if not action.isSeparator()]
        letters = [text.partition("&")[2][:1].lower() for text in texts]
        assert all(letters) and len(set(letters)) == len(letters), texts


def test_panes_are_made_in_idle_moments_and_start_no_job(searched):
    panes, imported = searched.window.panes, []
    assert list(panes.made) == [Step.FAB]
    panes.prepare(lambda: imported.append(len(panes.made)))
    wait_until(lambda: len(panes.made) == len(Step))
    assert imported == [1] and searched.fab.isVisible() and searched.workspace.jobs.idle
    assert not searched.document.modified and searched.window.size() == SMALL_SCREEN
