"""The fab's rules in the window, and what refers to a station, step, location or calendar."""

import datetime as dt

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from benchmarks.planner import let_paint
from engine.files.project import Project
from engine.study import Station, Step, Study
from engine.study.calendar import Downtime, Shift
from engine.study.product import HotLots
from engine.study.station import Maintenance, Setup
from engine.study.transport import Transport
from planner_gui import steps
from planner_gui.panes.calendar_fields import read_days
from planner_gui.window import SMALL_SCREEN
from tests.builders import constant, product, station
from tests.gui.hands import (
    choose,
    click_cell,
    column_of,
    manage,
    open_tab,
    paste,
    press,
    texts,
    type_under,
)


@pytest.fixture
def planner(open_window):
    route = [
        "Litho",
        "Etch",
        {"station": "Litho", "same_machine_as": 1},
        {"station": "Test", "rework_share": 0.1, "rework_to": 2},
        {"station": "Litho", "same_machine_as": 1},
    ]
    lots = [{"product": "P", "step": step} for step in (1, 2, 4, 5)] + [{"product": "Q", "step": 2}]
    tables = {
        "horizon": {"periods": 2, "period_days": 7, "step_hours": 24},
        "station": [
            station("Litho", machines=2, location="Bay 1", calendar="Days"),
            station("Etch", location="Bay 2"),
            station("Test", location="Bay 1"),
        ],
        "product": [
            product("P", route, [10, 10], bill_of_materials={"Mask": 2}, frozen_releases=[3, 4]),
            product("Q", ["Etch", "Test"], [5, 5]),
        ],
        "component": [{"name": "Mask", "price": [1, 2]}],
        "transport": [
            {"from": "Bay 1", "to": "Bay 2", "minutes": constant(5)},
            {"to": "Bay 1", "minutes": constant(7)},
        ],
        "calendar": [{"name": "Days", "holidays": [3]}],
        "downtime": [{"station": "Etch", "start": 1, "end": 2}, {"start": 4, "end": 5}],
        "snapshot": {"lots": lots},
    }
    return open_window(Project(Study.from_dict(tables)))


def field(details, title):
    return next(form.fields[title] for form in details.card.page.parts if title in form.fields)


def sound(planner):
    """The study, which must be what a full check of the tables gives."""
    assert planner.document.study == Study.from_dict(planner.document.tables)
    return planner.document.study


def references(planner):
    study = sound(planner)
    route = [(s.station, s.rework_to or s.same_machine_as) for s in study.products[0].route]
    return route, [lot.step for lot in study.snapshot.lots]


def test_every_key_of_the_fab_has_a_field_that_explains_itself(planner):
    fab = planner.fab

    def keys(*parts):
        fields = [
            each for part in parts for each in getattr(part, "described", None) or part.fields
        ]
        assert all(each.tip for each in fields)
        return {each.key[0] for each in fields if each.key}

    rules, breakdowns, maintenance, setups = fab.station_details.card.pages
    shown = {
        Station: keys(fab.stations, *rules.parts, *breakdowns.parts) | {"setups", "maintenance"},
        Step: keys(fab.route, *fab.step_details.card.page.parts),
        Maintenance: keys(*maintenance.parts),
        Setup: keys(*setups.parts),
        HotLots: keys(fab.lots.hot_lots),
        Transport: keys(fab.transport.moves),
        Shift: keys(fab.calendars.shifts),
        Downtime: keys(fab.downtime.spells),
    }
    for record, found in shown.items():
        assert found == {each.alias or name for name, each in record.model_fields.items()}


def test_a_stations_rules_maintenance_and_setups_are_set_under_details(planner):
    fab, details = planner.fab, planner.fab.station_details
    click_cell(planner, fab.stations, 1)
    planner.click(fab.details_button)
    planner.choose(field(details, "First rule"), "Highest priority")
    planner.choose(field(details, "Second rule"), "Shortest setup")
    planner.type_in(field(details, "Loading"), "2")
    open_tab(planner, details.card.tabs, "Maintenance")
    planner.click(details.card.page.tools.add_button)
    planner.type_in_cell(details.card.page.parts[0], 0, 2, "5000")
    open_tab(planner, details.card.tabs, "Setups")
    paste(details.card.page.parts[0], "\tA\t30\t4\nA\tB\t10\t\n")
    litho, etch, _ = sound(planner).stations
    assert (etch.dispatch, etch.load_minutes) == (("priority", "least_setup"), 2)
    assert [(m.every_days, m.every_wafers) for m in etch.maintenance] == [(None, 5000)]
    assert [(s.source, s.to, s.least_run) for s in etch.setups] == [(None, "A", 4), ("A", "B", 0)]
    assert not litho.setups and planner.window.size() == SMALL_SCREEN
    planner.window.activateWindow()  # with no window manager, a popup does not hand back the keys
    let_paint()
    for _ in range(6):
        press(planner, Qt.Key.Key_Z)
    assert not planner.document.modified and details.card.page.parts[0].rows == []


def test_shares_are_percentages_and_a_hidden_fault_can_be_reached(planner):
    fab, details = planner.fab, planner.fab.step_details
    open_tab(planner, fab.tabs, "Route steps")
    click_cell(planner, fab.route, 1)
    planner.click(fab.details_button)
    planner.type_in(field(details, "Scrapped"), "0.7 %")
    assert sound(planner).products[0].route[1].scrap_share == 0.007
    planner.type_in(field(details, "Scrapped"), "120")
    assert "step 2, share scrapped: must be at most 99%, not 120%" in fab.errors.text()
    assert texts(fab.route, "Other rules")[:3] == ["", "See Details", "machine of step 1"]
    planner.click(fab.details_button)
    planner.choose(fab.products.box, "Q")
    open_tab(planner, fab.tabs, "Calendars")
    planner.click(fab.show_error_button)
    scrapped = field(details, "Scrapped")
    assert scrapped.isVisible() and scrapped.property("faulty") and scrapped.text() == "120"
    assert planner.window.size() == SMALL_SCREEN


def test_a_step_takes_a_time_of_its_own_without_changing_its_stations(planner):
    open_tab(planner, planner.fab.tabs, "Route steps")
    type_under(planner, planner.fab.route, 0, "Mean", "45")
    assert texts(planner.fab.route, "Lot is held")[:3] == ["45.0", "60.0", "60.0"]


def test_steps_that_lose_their_time_are_marked_at_it(planner):
    fab = planner.fab
    choose(planner, fab.stations, 1, column_of(fab.stations, "Process time"), "set by step")
    planner.click(fab.show_error_button)
    marked = [each.title for at, each in enumerate(fab.route.fields) if fab.route.cell(1, at).fault]
    assert marked == ["Process time"] and fab.route.isVisible() and fab.route.chosen == 1


def test_whole_rows_are_pasted_past_the_end_as_one_undo_step(planner):
    fab, details = planner.fab, planner.fab.station_details.card
    click_cell(planner, fab.stations, 2)
    paste(fab.stations, "Test\t1\t\t\t1\t1\tconstant\t60\nOven\t3\t50\t90\t2\t4\tgamma\t90\t9\n")
    oven = sound(planner).stations[3]
    assert (oven.name, oven.machines, oven.batch, oven.process_minutes.sd) == ("Oven", 3, (2, 4), 9)
    planner.click(fab.details_button)
    open_tab(planner, details.tabs, "Maintenance")
    paste(details.page.parts[0], "Weekly\t7\t\t3\nClean\t\t500\t100\n")
    upkeep = sound(planner).stations[2].maintenance
    assert [(m.every_days, m.every_wafers, m.first) for m in upkeep] == [
        (7, None, 3),
        (None, 500, 100),
    ]
    assert planner.document.undo_stack.count() == 2


def test_references_follow_steps_that_are_inserted_moved_and_removed(planner):
    fab = planner.fab
    open_tab(planner, fab.tabs, "Route steps")
    click_cell(planner, fab.route, 0)
    planner.click(fab.route_tools.add_button)
    route, lots = references(planner)
    assert route[2:] == [("Etch", None), ("Litho", 1), ("Test", 3), ("Litho", 1)]
    assert lots == [1, 3, 5, 6, 2]
    planner.click(fab.later_button)
    route, lots = references(planner)
    assert route[4] == ("Test", 2) and lots == [1, 2, 5, 6, 2]
    click_cell(planner, fab.route, 0)
    planner.click(fab.route_tools.remove_button)
    route, lots = references(planner)
    assert route[2:] == [("Litho", None), ("Test", 1), ("Litho", 3)] and lots == [1, 1, 4, 5, 2]


def test_a_station_is_followed_when_renamed_and_takes_what_is_its_own_when_removed(planner):
    fab = planner.fab
    type_under(planner, fab.stations, 1, "Station", "Dry etch")
    assert sound(planner).downtimes[0].station == "Dry etch"
    planner.click(fab.station_tools.remove_button)
    route, lots = references(planner)
    assert route == [("Litho", None), ("Litho", 1), ("Test", 2), ("Litho", 1)]
    assert lots == [1, 2, 3, 4, 1]
    study = planner.document.study
    assert [each.start for each in study.downtimes] == [4]
    assert [each.to for each in study.transports] == ["Bay 1"]
    assert study.products[0].bill_of_materials == {"Mask": 2} and study.components


def test_the_snapshot_follows_a_product(planner, dialogs):
    dialogs.answers.append("Logic")
    manage(planner.fab.products, "Rename")
    assert [lot.product for lot in sound(planner).snapshot.lots] == ["Logic"] * 4 + ["Q"]
    manage(planner.fab.products, "Remove")
    assert [lot.product for lot in sound(planner).snapshot.lots] == ["Q"]


def test_a_shorter_horizon_cuts_frozen_releases_and_the_prices_of_components(planner):
    planner.go(steps.Step.DEMAND)
    planner.type_in(planner.demand.horizon.fields["Plan for"], "1")
    study = sound(planner)
    assert study.products[0].frozen_releases == (3,) and study.components[0].price == (1,)


def test_moves_follow_a_location(planner):
    page = planner.fab.transport
    open_tab(planner, planner.fab.tabs, "Transport")
    type_under(planner, page.locations, 0, "Location", "Bay 2")
    assert "Another location" in planner.fab.errors.text()
    type_under(planner, page.locations, 0, "Location", "North")
    assert [each.location for each in sound(planner).stations] == ["North", "Bay 2", "North"]
    assert texts(page.moves, "To") == ["Bay 2", "North"]
    planner.click(page.move_tools.add_button)
    choose(planner, page.moves, 2, 0, "Bay 2")
    click_cell(planner, page.locations, 1, 1)
    planner.click(page.location_tools.remove_button)
    assert [(each.source, each.to) for each in sound(planner).transports] == [(None, "North")]


def test_shifts_cut_a_stations_time_and_stations_follow_their_calendar(planner):
    fab, page = planner.fab, planner.fab.calendars
    open_tab(planner, fab.tabs, "Calendars")
    planner.click(page.shift_tools.add_button)
    type_under(planner, page.shifts, 0, "Days", "Sun to Fri")
    type_under(planner, page.shifts, 0, "Until", "20")
    type_under(planner, page.shifts, 0, "Staffed", "50")
    type_under(planner, page.calendars, 0, "Calendar", "Long days")
    assert sound(planner).stations[0].calendar == "Long days"
    open_tab(planner, fab.tabs, "Stations")
    assert texts(fab.stations, "Available") == ["25.0", "100.0", "100.0"]
    open_tab(planner, fab.tabs, "Calendars")
    planner.click(page.everywhere_button)
    assert texts(page.calendars, "Stations") == ["3"]
    planner.click(page.calendar_tools.remove_button)
    assert {each.calendar for each in sound(planner).stations} == {None}


def test_dates_need_the_horizon_to_have_one(planner):
    fab, page = planner.fab, planner.fab.calendars
    open_tab(planner, fab.tabs, "Calendars")
    click_cell(planner, page.holidays, 0)
    paste(page.holidays, "2\r\n2027-01-08\r\n")
    assert [bool(page.holidays.cell(row, 0).fault) for row in (0, 1)] == [False, True]
    assert planner.window.sidebar.buttons[steps.Step.FAB].state is steps.State.FAULTY
    planner.type_in(page.start[0].fields["Horizon starts on"], "2027-01-05")
    assert sound(planner).calendars[0].holidays == (2, dt.date(2027, 1, 8))
    assert texts(page.holidays, "Weekday") == ["Thu", "Fri"]
    open_tab(planner, fab.tabs, "Downtime")
    spells = fab.downtime.spells
    type_under(planner, spells, 0, "Machines", "2")
    assert "only 1" in spells.cell(0, column_of(spells, "Machines")).fault
    assert planner.window.size() == SMALL_SCREEN


def test_planned_downtime_raises_a_plans_load_in_its_period(planner):
    planner.document.edit("unfreeze", lambda tables: tables["product"][0].pop("frozen_releases"))
    planner.go(steps.Step.PLAN)
    planner.click(planner.plan.notice.button)
    # In its first week, Etch is closed for a day of its own and a day with the whole fab.
    assert planner.plan.loads.loads[1, 0] == pytest.approx(7 / 5 * planner.plan.loads.loads[1, 1])


def test_hot_lots_belong_to_the_chosen_product(planner):
    fab = planner.fab
    open_tab(planner, fab.tabs, "Lots")
    planner.choose(fab.products.box, "Q")
    planner.type_in(fab.lots.form.fields["Priority"], "5")
    planner.click(fab.lots.hot_tools.add_button)
    type_under(planner, fab.lots.hot_lots, 0, "Share", "2.5")
    first, second = sound(planner).products
    assert not first.hot_lots and second.hot_lots == (HotLots(share=0.025, priority=15),)


def test_undo_in_a_field_that_has_handed_over_its_text_undoes_the_edit(planner):
    open_tab(planner, planner.fab.tabs, "Lots")
    planner.click(size := planner.fab.lots.form.fields["Lot size"])
    planner.type_in(size, "13")
    QTest.keyClick(size, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert not planner.document.modified and size.text() == ""


def test_a_pure_delay_shuts_what_needs_machines_and_marks_what_is_left(planner):
    fab, details = planner.fab, planner.fab.station_details
    click_cell(planner, fab.stations, 1)
    planner.click(fab.details_button)
    planner.type_in(field(details, "Loading"), "2")
    planner.choose(field(details, "Kind"), "Pure delay")
    assert field(details, "Loading").property("faulty")
    assert not field(details, "Unloading").isEnabled()


def test_days_are_read_as_lists_and_ranges():
    assert read_days("saturday – mon, Wed") == ["Sat", "Sun", "Mon", "Wed"]
    assert read_days("Mon-Fry") == ["Mon-Fry"] and read_days(" ") is None
