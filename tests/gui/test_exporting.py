"""Exports and pictures, from the menus and the plots."""

import openpyxl
import pyqtgraph as pg
import pytest
from pypdf import PdfReader
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTabBar

from benchmarks.planner import let_paint
from planner_gui import regional
from planner_gui.exporting import ExportButton
from planner_gui.plots.load_map import LoadMap
from planner_gui.plots.picture import PictureMenu, frame_of, plots_in
from planner_gui.steps import Step
from planner_gui.widgets.export_files import Receipt
from tests.gui.hands import from_menu, press


def from_context_menu(plot, text):
    """Gives all that the menu offered."""
    area = plot.viewport() if isinstance(plot, pg.PlotWidget) else plot
    at = area.rect().center()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, area.mapToGlobal(at))
    QApplication.sendEvent(area, event)
    let_paint()
    menu = QApplication.activePopupWidget()
    offered = {action.text(): action for action in menu.actions()}
    place = menu.actionGeometry(offered[text]).center()
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=place)
    let_paint()
    return list(offered)


def test_the_plan_on_screen_goes_to_excel_pdf_and_csv(searched, dialogs, tmp_path, monkeypatch):
    searched.go(Step.PLAN)
    searched.drag(0, 14)
    searched.settle()
    window = searched.window
    dialogs.answers = [tmp_path / "monday"]
    searched.click(window.panes[Step.PLAN].findChild(ExportButton))
    book = openpyxl.load_workbook(tmp_path / "monday.xlsx")
    assert [list(row[2:]) for row in book["Release plan"].values][
        1:
    ] == searched.document.lots.tolist()
    shown = window.workspace.figures.outlook.score.cost_mean.value
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert summary["Expected cost ($)"] == pytest.approx(shown)
    assert window.findChild(Receipt).text.text() == "Saved monday.xlsx."

    monkeypatch.setattr(regional, "_region", regional.Region.of(QLocale("de_DE")))
    dialogs.answers = [tmp_path / "monday.pdf"]
    press(searched, Qt.Key.Key_P)
    fill_rate = f"{100 * summary['Fill rate']:.1f} %".replace(".", ",")
    assert fill_rate in PdfReader(tmp_path / "monday.pdf").pages[0].extract_text()

    (tmp_path / "release-plan.csv").write_text("mine")
    dialogs.answers = [tmp_path, "No"]
    from_menu(searched, "File", "Export", "Plan as CSV files…")
    assert (tmp_path / "release-plan.csv").read_text() == "mine"
    dialogs.answers = [tmp_path, "Yes"]
    from_menu(searched, "File", "Export", "Plan as CSV files…")
    assert f"Expected cost;{int(shown)}," in (tmp_path / "summary.csv").read_text("utf-8")

    dialogs.answers = [tmp_path / "gone" / "a.xlsx", "Ok"]
    press(searched, Qt.Key.Key_E)
    assert "no folder" in dialogs.texts[-1]


def test_every_plot_can_be_saved_and_copied(searched, dialogs, tmp_path):
    window, offers = searched.window, []
    for step in Step:
        window.go(step)
        searched.settle()
        for plot in plots_in(window):
            QGuiApplication.clipboard().clear()
            offers.append(from_context_menu(plot, "Copy picture"))
            assert QGuiApplication.clipboard().image().width() == 2 * frame_of(plot).width()
    assert min(map(len, offers)) == 2 < max(map(len, offers))  # one has a menu of its own
    plots = window.findChildren(pg.PlotWidget) + window.findChildren(LoadMap)
    assert all(plot.findChild(PictureMenu) for plot in plots)

    searched.go(Step.PLAN)
    pane = window.panes[Step.PLAN]
    dialogs.answers = [tmp_path / "one"]
    from_context_menu(plot := plots_in(pane)[0], "Save as PNG…")
    assert QImage(str(tmp_path / "one.png")).height() > 2 * plot.height()

    tabs = [bar.currentIndex() for bar in pane.findChildren(QTabBar)]
    dialogs.answers = [tmp_path]
    from_menu(searched, "File", "Export", "Plots of this step…")
    assert list(tmp_path.glob("* Station loads*.png")) and len(list(tmp_path.iterdir())) > 3
    assert tabs == [bar.currentIndex() for bar in pane.findChildren(QTabBar)]
