"""Reading and cleaning logs."""

import random

import pytest

from engine.errors import InputError
from engine.shopfloor.scans.estimation import operation_times
from engine.shopfloor.scans.example import example_log
from engine.shopfloor.scans.reading import read_log
from engine.tables.form import Pasted
from tests.builders import build_study, product, station

HEADER = "lot,product,station,arrival,departure"


def times_of(*lines, **options):
    return operation_times(read_log(Pasted("\n".join(lines))), **options)


def flaws(times):
    return {each.what: each.rows for each in times.cleaned}


@pytest.fixture(scope="module")
def rows():
    varied = {"dist": "gamma", "mean": 60, "sd": 15}
    stations = [station("A", varied), station("B", varied), station("C", 20)]
    study = build_study(stations, [product(route="ABC", demand=(20,))])
    lines = example_log(study, days=40).splitlines()[1:]
    return [line for line in dict.fromkeys(lines) if all(line.split(","))]


def test_each_flaw_is_reported_by_row():
    times = times_of(
        HEADER,
        *("1,P,A,0,10", "1,P,A,0,10", "2,P,A,20,", "3,P,A,,50", "4,P,A,70,60", "5,P,,80,90"),
        *("6,p,a,100,110", "6,P,A,101,110"),
    )
    assert times.stations["A"].products["P"].minutes == 10
    assert flaws(times) == {
        "duplicate row left out": (3,),
        "row with no departure left out": (4,),
        "row with no arrival left out": (5,),
        "row with the departure before the arrival left out": (6,),
        "row with no station left out": (7,),
        "row overlapping the lot's last at the station, merged": (9,),
    }


def test_the_order_of_rows_does_not_matter(rows):
    shuffled = random.Random(1).sample(rows, len(rows))
    assert times_of(HEADER, *shuffled).stations == times_of(HEADER, *rows).stations


def test_one_scan_a_row_gives_the_same_times(rows):
    scans = []
    for row in rows:
        *names, arrival, departure = row.split(",")
        scans += [",".join([*names, "In", arrival]), ",".join([*names, "OUT", departure])]
    found = times_of("lot,product,station,event,timestamp", *scans)
    assert found.stations == times_of(HEADER, *rows).stations


def test_visits_with_no_row_are_allowed_for(rows):
    kept = [row for row in rows if not (",B," in row and int(row[1:6]) % 12 == 0)]
    whole, holed = (times_of(HEADER, *each, machines={"B": 1}) for each in (rows, kept))
    assert "visits with no scans at all, allowed for after" in flaws(holed)
    time = holed.stations["B"].products["P"]
    assert abs(time.minutes - whole.stations["B"].products["P"].minutes) < 2 * time.error
    assert [(step.station, step.share) for step in holed.routes["P"].steps] == [
        (name, 1) for name in "ABC"
    ]


def test_partial_reports_add_up_to_one_operation():
    times = times_of(
        "Case ID,Part Desc.,Resource,Activity,Start Timestamp,Complete Timestamp,Qty Completed",
        "1,Nut,Lathe,Turn,2026-03-02 08:00,2026-03-02 09:00,0",
        "1,Nut,Lathe,Turn,2026-03-02 08:30,2026-03-02 09:30,2",
        "1,Nut,Bench,Check,2026-03-02 10:00,2026-03-02 10:10,2",
        "1,Nut,Lathe,Turn,2026-03-03 08:00,2026-03-03 08:30,8",
    )
    time = times.stations["Lathe"].products["Nut"]
    assert (time.lots, time.minutes) == (1, 120)
    assert [step.station for step in times.routes["Nut"].steps] == ["Lathe", "Bench"]


def test_a_step_that_every_lot_repeats_stays_two_steps():
    rows = [f"{n},P,A,{50 * n + at},{50 * n + at + 10}" for n in range(9) for at in (0, 15)]
    times = times_of("lot,product,station,start,end", *rows)
    assert (times.stations["A"].products["P"].minutes, len(times.routes["P"].steps)) == (10, 2)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ((HEADER, "1,P,A,24:00.0,43:00.0"), "has no date"),
        ((HEADER, "1,P,A,9,2", "2,P,A,19,12"), "swapped"),
        ((HEADER, "1,P,A,1767600000,1767600900"), "too large to be minutes"),
        ((HEADER, "1,P,A,5,5"), "no row has"),
        ((HEADER, "1,P,A,5,2026-01-01 10:00"), "both hold dates"),
        (("lot,product,station,arrival", "1,P,A,5"), "two times a row"),
        (("lot,station,event,time", "1,A,up,5"), "in and out"),
    ],
)
def test_a_log_beyond_use_is_refused_with_the_cause(lines, cause):
    with pytest.raises(InputError, match=cause):
        times_of(*lines)
