"""What a study keeps through a file, and which edits make its results stale."""

import datetime as dt
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Study
from engine.files.study_file import format_study, parse_study
from tests.builders import constant
from tests.study.full_fab import ABSENT, edited, full_tables

NEITHER, SCORE, BOTH = (False, False), (False, True), (True, True)


@pytest.mark.parametrize(
    ("path", "value", "changed"),
    [
        ("station.0.area", "Other", NEITHER),
        ("station.0.maintenance.0.name", "Other", NEITHER),
        ("station.0.machine_choice", "last_free", NEITHER),
        ("product.0.route.0.name", "Other", NEITHER),
        ("product.0.hot_lots.0.name", "Other", NEITHER),
        ("downtime.0.name", "Other", NEITHER),
        ("snapshot.lots.0.lot", "Other", NEITHER),
        ("plan.0.releases.Logic", [1, 2, 3], NEITHER),
        ("horizon.start_date", dt.date(2027, 1, 5), SCORE),
        ("horizon.start_hour", 6, SCORE),
        ("calendar.0.holidays", [9], SCORE),
        ("downtime.0.end", 3, SCORE),
        ("downtime.0.station", "Oven", SCORE),
        ("snapshot", ABSENT, SCORE),
        ("snapshot.lots.0.step", 3, SCORE),
        ("snapshot.lots.0.due_days", 4, SCORE),
        ("product.0.frozen_releases", [4.25], SCORE),
        ("product.0.frozen_releases", [4.5, 0], SCORE),
        ("product.0.bill_of_materials.Wafer", 24, SCORE),
        ("component.0.price", 4, SCORE),
        ("component.0.on_order", [50], SCORE),
        ("component.0.supply_limit", ABSENT, SCORE),
        ("station.0.unload_minutes", 1, BOTH),
        ("station.0.dispatch", ["fifo", "priority"], BOTH),
        ("station.0.setups.0.least_run", 3, BOTH),
        ("station.0.maintenance.0.every_days", 8, BOTH),
        ("station.0.calendar", ABSENT, BOTH),
        ("station.1.batch_wait_minutes", 0, BOTH),
        ("calendar.0.shifts.0.end", "21:00", BOTH),
        ("transport.0.minutes", constant(5), BOTH),
        ("product.0.route.1.scrap_share", 0.2, BOTH),
        ("product.0.route.3.sample_share", 0.2, BOTH),
        ("product.0.wafers_per_lot", 13, BOTH),
        ("product.0.hot_lots.0.share", 0.2, BOTH),
    ],
)
def test_an_edit_changes_only_the_hashes_that_it_bears_on(path, value, changed):
    old, new = Study.from_dict(full_tables()), Study.from_dict(edited(path, value))
    assert (old.fab_hash() != new.fab_hash(), old.score_hash() != new.score_hash()) == changed


@pytest.mark.parametrize("name", ["Litho", "Logic", "Week", "Wafer"])
def test_a_new_name_changes_neither_hash(name):
    text = json.dumps(full_tables(), default=str)
    old, new = (Study.from_dict(json.loads(t)) for t in (text, text.replace(name, "Other")))
    assert old != new and (old.fab_hash(), old.score_hash()) == (new.fab_hash(), new.score_hash())


amounts, shares = st.floats(0, 1e6), st.floats(0, 0.99)
names = st.text(min_size=1).filter(str.strip)
by_period = amounts | st.lists(amounts, min_size=3, max_size=3)
dates = st.dates(dt.date(2026, 1, 1), dt.date(2026, 12, 31))
moments = dates | st.datetimes(dt.datetime(2026, 1, 1), dt.datetime(2027, 1, 1)) | st.floats(-9, 2)
clock = st.builds("{}:{:02}".format, st.integers(0, 23), st.integers(0, 59))
weekdays = st.sampled_from(["Mon", "tuesday", "SUN"])


def some_of(**keys):
    return st.fixed_dictionaries({}, optional=keys)


@given(
    horizon=some_of(start_date=dates, start_weekday=weekdays, start_hour=st.floats(0, 24)),
    station=some_of(area=names, unload_minutes=amounts, run_wait_minutes=amounts),
    step=some_of(name=names, setup=names, setup_minutes=amounts, sample_share=shares),
    shift=some_of(days=st.lists(weekdays, min_size=1), start=clock, end=clock),
    holidays=st.lists(dates | st.integers(-9, 9)),
    start=moments,
    component=some_of(
        name=names, price=by_period, supply_limit=by_period, on_order=st.lists(amounts)
    ),
    frozen=st.lists(amounts, max_size=3),
    lots=st.integers(0, 2),
)
def test_tables_and_files_give_the_same_study_back(
    horizon, station, step, shift, holidays, start, component, frozen, lots
):
    tables = full_tables()
    tables["horizon"] |= horizon
    tables["station"][0] |= station
    tables["product"][0]["route"][0] |= step
    tables["calendar"][0] |= {"shifts": [shift], "holidays": holidays}
    tables["downtime"][0] |= {"start": start, "end": 999}
    tables["component"][0] |= component
    bill = {tables["component"][0]["name"]: 0.5}
    tables["product"][0] |= {"frozen_releases": frozen, "bill_of_materials": bill}
    del tables["snapshot"]["lots"][lots:]
    study = Study.from_dict(tables)
    for again in (Study.from_dict(study.to_dict()), parse_study(format_study(study))):
        assert again == study and hash(again) == hash(study)
        assert again.score_hash() == study.score_hash()
