"""The theme reaches everything that is drawn, and the keyboard everything that can be worked."""

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QPushButton, QTableWidget, QWidget

from benchmarks.planner import let_paint
from planner_gui import theme
from planner_gui.appearance import LOCALE, THEME, apply_appearance
from planner_gui.panes.cluster_dialog import ClusterDialog
from planner_gui.panes.freeze_dialog import FreezeDialog
from planner_gui.panes.history_import import HistoryDialog
from planner_gui.panes.latest_demand_dialog import LatestDemandDialog
from planner_gui.panes.roll_dialog import RollDialog
from planner_gui.plots.chart import Chart
from planner_gui.plots.front import FrontChart, Mark
from planner_gui.settings import user_settings
from planner_gui.steps import Step
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import holder, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.dialogs import NotesDialog
from planner_gui.widgets.sheet import Sheet
from tests.gui.hands import from_menu
from tests.gui.walk import cut_off, obstacles, tabs_of

_MOST_BY_CHANCE = 12  # pixels, where smoothed edges happen to blend into a colour


@pytest.fixture
def following(qapp):
    user_settings().setValue(LOCALE, "C")
    apply_appearance(qapp)
    yield
    user_settings().remove(THEME)
    apply_appearance(qapp)


def colours_from(colours, other, window):
    """The names of those that only this theme has, and that are on screen."""
    image = window.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    pixels = np.frombuffer(image.constBits(), np.uint32)
    return {
        name
        for name, colour in colours.items()
        if colour != other[name] and (pixels == QColor(colour).rgb()).sum() > _MOST_BY_CHANCE
    }


def test_the_theme_changes_while_the_window_is_open(following, searched, qapp):
    window, steps = searched.window, (Step.FAB, Step.TRADE_OFFS, Step.PLAN)
    for step in steps:
        searched.go(step)
        searched.settle()
    assert {"CARD", "RELEASES", "METAMODEL"} <= colours_from(theme.LIGHT, theme.DARK, window)

    qapp.styleHints().colorSchemeChanged.emit(Qt.ColorScheme.Dark)  # as the system does at dusk
    let_paint()
    for step in reversed(steps):
        searched.go(step)
        assert {"CARD", "RELEASES", "METAMODEL"} <= colours_from(theme.DARK, theme.LIGHT, window)
        assert colours_from(theme.LIGHT, theme.DARK, window) == set(), step

    from_menu(searched, "Settings", "Theme", "Light")
    qapp.styleHints().colorSchemeChanged.emit(Qt.ColorScheme.Dark)
    assert not theme.is_dark() and user_settings().value(THEME) == "light"
    assert not window.windowIcon().pixmap(32).isNull()


def test_every_screen_can_be_worked_by_keyboard_and_fits(following, searched, dialogs):
    window, found = searched.window, {}

    def look_at(dialog):
        found[dialog.windowTitle()] = obstacles(dialog)
        dialog.reject()

    found["sidebar"] = obstacles(window, window.sidebar)
    for step in Step:
        searched.go(step)
        searched.settle()
        for screen in tabs_of(pane := window.panes[step], step.value):
            found[screen] = obstacles(window, pane)
            for button in filter(QWidget.isVisible, pane.findChildren(Advanced)):
                if button.isEnabled() and f"{step.value}, Advanced" not in found:
                    button.click()
                    found[f"{step.value}, Advanced"] = obstacles(button.panel)
                    button.panel.hide()
    document = searched.document
    for dialog in (
        FreezeDialog(window, document),
        RollDialog(window, document),
        LatestDemandDialog(window, document.study),
        ClusterDialog(window, searched.workspace.jobs),
        HistoryDialog(window, searched.workspace),
        NotesDialog(window, "Notes", "Read these.", ["One"]),
    ):
        dialogs.answers = [look_at]
        dialog.run()
    window.show_start()
    found["start"] = obstacles(window)
    assert len(found) > 25
    report = [f"{screen}: {fault}" for screen, faults in found.items() for fault in faults]
    assert not report, "\n".join(report)


def test_the_walk_finds_what_it_looks_for(following, qtbot):
    trap, chart = QTableWidget(2, 2), Chart("Chart", "Cost", "Load (%)")
    trap.setAccessibleName("Trap")
    qtbot.addWidget(window := holder(row(QLineEdit(), trap, QPushButton("Beyond"), chart)))
    window.resize(1400, 300)
    window.show()
    assert obstacles(window) == [
        "no name: QLineEdit '' in QWidget",
        "Tab misses QLineEdit '' in QWidget",
        "Tab misses QPushButton 'Beyond' in QWidget",
        "Chart 'Chart' in QWidget: the bottom axis has no unit: 'Cost'",
        "needs 1400 x 300",
    ]


def test_a_plan_is_picked_from_the_front_by_keyboard(searched):
    searched.go(Step.TRADE_OFFS)
    searched.settle()
    chart, passed = searched.trade_offs.findChild(FrontChart), []
    chart.hovered.connect(passed.append)
    for key in (Qt.Key.Key_Left, Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Return):
        QTest.keyClick(chart, key)
    fullest, before, again = passed[:3]
    assert again is fullest and before.position < fullest.position
    assert searched.window.step is Step.PLAN
    assert np.array_equal(searched.document.lots, fullest.lots)


def test_a_control_that_goes_leaves_the_keyboard_in_its_pane(searched):
    searched.go(Step.TRADE_OFFS)
    pane = searched.trade_offs
    for go in (QWidget.hide, lambda control: control.setEnabled(False)):
        pane.search_button.show()
        pane.search_button.setFocus()
        go(pane.search_button)
        assert pane.hasFocus()


def test_row_headings_get_the_room_of_their_new_texts(qtbot):
    qtbot.addWidget(sheet := Sheet("Sheet"))
    sheet.show()
    for heading in ("Short", "A good deal longer"):
        sheet.show_cells([heading], ["Column"], lambda *_: Cell())
        let_paint()
        assert not list(cut_off(sheet.verticalHeader()))
    sheet.verticalHeader().setMaximumWidth(30)
    assert list(cut_off(sheet.verticalHeader())) == [heading]


def test_a_plans_name_keeps_clear_of_the_mark_beside_it(searched, qtbot):
    score = searched.document.front.points[0].score

    def mark(name, fill, cost):
        values = {"fill_rate": fill, "cost_mean": cost}
        changes = {k: getattr(score, k).model_copy(update={"value": v}) for k, v in values.items()}
        return Mark(name, np.zeros(1), score.model_copy(update=changes))

    qtbot.addWidget(chart := FrontChart())
    chart.resize(700, 400)
    chart.show()
    front = [mark("", 0.7, 100), mark("", 0.84, 155), mark("", 1, 200)]
    chart.show_marks(front, [mark("My own plan", 0.85, 152)], 0)
    let_paint()
    (label,) = (item for item in chart.scene().items() if isinstance(item, pg.TextItem))
    spots = [chart.view.mapViewToScene(QPointF(*each.position)) for each in front]
    assert label.isVisible() and not any(map(label.textItem.sceneBoundingRect().contains, spots))
