"""Searching, sorting, grouping and pasting, and the cost of an edit at full size."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from benchmarks.planner import let_paint
from engine.errors import InputError
from engine.files.open import open_project
from engine.files.project import Project
from engine.study import Study
from planner_gui import edits, fab_edits, route_edits
from planner_gui.drafts import Draft, copied
from planner_gui.window import SMALL_SCREEN
from tests.builders import build_study, product, station
from tests.gui.hands import (
    click_cell,
    column_of,
    open_tab,
    paste,
    press,
    sort_by,
    texts,
    type_under,
)


@pytest.fixture
def planner(open_window):
    """Stations S1 to S14, each busier than the last. The odd ones are in one area."""
    stations = [station(f"S{n}", 5 * n, area=("Wet", "Litho")[n % 2]) for n in range(1, 15)]
    route = [each["name"] for each in stations]
    return open_window(Project(build_study(stations, [product(route=route)])))


@pytest.fixture(scope="module")
def full_size():
    return open_project("full-size").study


def machines(planner):
    return {s.name: s.machines for s in planner.document.study.stations if s.machines > 1}


def test_stations_are_grouped_by_area_and_an_area_folds(planner):
    sheet = planner.fab.stations
    assert texts(sheet, "Station")[:3] == ["▾ Litho", "S1", "S3"]
    assert texts(sheet, "Machines")[0] == "7" and texts(sheet, "Load")[0] == "45.1"
    click_cell(planner, sheet, 0)
    assert texts(sheet, "Station")[:3] == ["▸ Litho", "▾ Wet", "S2"]
    type_under(planner, sheet, 2, "Area", "Clean")
    assert texts(sheet, "Station")[:4] == ["▸ Litho", "▾ Clean", "S2", "▾ Wet"]


def test_an_edit_and_its_fault_stay_with_their_station_when_sorted(planner):
    sheet = planner.fab.stations
    planner.click(planner.fab.area_box)
    sort_by(planner, sheet, "Load")
    assert texts(sheet, "Station")[:3] == ["S14", "S13", "S12"]
    type_under(planner, sheet, 1, "Machines", "0")
    assert [row for row in range(14) if sheet.cell(row, 1).fault] == [1]
    type_under(planner, sheet, 1, "Machines", "2")
    assert machines(planner) == {"S13": 2}
    assert texts(sheet, "Station")[6:9] == ["S7", "S13", "S6"] and sheet.chosen_row == 7
    planner.click(planner.fab.station_tools.remove_button)
    assert "S13" not in texts(sheet, "Station") and len(sheet.rows) == 13
    sort_by(planner, sheet, "Station")
    assert texts(sheet, "Station")[8:10] == ["S9", "S10"]


def test_a_paste_goes_down_the_rows_on_screen_as_one_undo_step(planner):
    sheet = planner.fab.stations
    QTest.keyClicks(planner.fab.station_tools.search, "s1")
    sort_by(planner, sheet, "Load")
    assert texts(sheet, "Station") == ["▾ Wet", "S14", "S12", "S10", "▾ Litho", "S13", "S11", "S1"]
    click_cell(planner, sheet, 3, column_of(sheet, "Machines"))
    paste(sheet, "2\n3\n4\n5\n6\n")
    assert "room for 4" in planner.fab.errors.text() and not planner.document.modified
    paste(sheet, "2\n3\n")
    assert machines(planner) == {"S10": 2, "S13": 3}
    press(planner, Qt.Key.Key_Z)
    assert not planner.document.modified


def test_a_paste_with_a_wrong_choice_changes_nothing_and_a_copy_pastes_back(planner):
    sheet = planner.fab.route
    open_tab(planner, planner.fab.tabs, "Route steps")
    click_cell(planner, sheet, 0, 1)
    paste(sheet, "s3\nS99\n")
    assert '"S99" is not among' in planner.fab.errors.text() and not planner.document.modified
    QTest.keyClick(sheet, Qt.Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    QTest.keyClick(sheet, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    click_cell(planner, sheet, 13, 1)
    paste(sheet, QGuiApplication.clipboard().text())
    assert texts(sheet, "Station")[12:] == ["S13", "S1", "S2"]


def test_a_station_that_is_added_or_clicked_in_the_chart_shows_despite_the_search(planner):
    fab, chart = planner.fab, planner.fab.charts.load_chart
    QTest.keyClicks(fab.station_tools.search, "s3")
    planner.click(fab.station_tools.add_button)
    assert texts(fab.stations, "Station")[fab.stations.chosen_row] == "Station 1"
    QTest.keyClick(chart.scroll_bar, Qt.Key.Key_Down)
    let_paint()
    planner.click(chart.viewport(), chart.pixel_of(10, 0))
    assert texts(fab.stations, "Station")[fab.stations.chosen_row] == "S13"


def test_every_page_of_the_full_size_example_fits_the_screen(open_window, full_size):
    planner = open_window(Project(full_size))
    fab = planner.fab
    planner.click(fab.details_button)
    for at in range(fab.tabs.count()):
        open_tab(planner, fab.tabs, fab.tabs.tabText(at))
        assert planner.window.size() == SMALL_SCREEN
    assert not planner.document.modified


def test_an_edit_shares_all_that_it_left_alone(full_size):
    before = Draft.of(full_size, full_size.to_dict())
    tables = copied(before.tables)
    route_edits.insert_step(tables, 0, len(tables["product"][0]["route"]))
    after = before.revised(tables)
    assert after.tables["snapshot"] is before.tables["snapshot"]
    assert after.study.snapshot is full_size.snapshot
    assert after.study.stations[5] is full_size.stations[5]
    assert after.study.products[0].route[5] is full_size.products[0].route[5]


def test_a_run_of_edits_is_judged_as_a_full_check_judges_it(full_size):
    draft = Draft.of(full_size, full_size.to_dict())
    changes = [
        lambda t: route_edits.insert_step(t, 0, 3),
        lambda t: edits.set_value(t, ("station", 2, "machines"), "many"),
        lambda t: fab_edits.remove_station(t, 1),
        lambda t: edits.set_value(t, ("station", 1, "machines"), 40),
        lambda t: edits.set_value(t, ("product", 0, "route", 1, "rework_to"), 9),
        lambda t: route_edits.remove_steps(t, 0, {1}),
        lambda t: edits.remove_product(t, 0),
    ]
    faulty = []
    for change in changes:
        change(tables := copied(draft.tables))
        draft = draft.revised(tables)
        assert draft.tables == tables
        try:
            assert draft.study == Study.from_dict(tables) and not draft.faults
        except InputError as error:
            assert draft.faults == error.faults
        faulty.append(bool(draft.faults))
    assert faulty == [False, True, True, False, True, False, False]
