"""A small clean table of each kind that the product takes, and what is made of it."""

import datetime as dt

from engine.files.history import read_history
from engine.files.snapshot_file import read_snapshot
from engine.files.workbook import import_table
from engine.shopfloor.calibration.cycle_times import read_cycle_times
from engine.shopfloor.scans.reading import read_log
from tests.builders import build_study, product, station

STATIONS, PRODUCTS = ("Ätzen", "007", "Dépôt"), ("Träger", "0042", "Logic")
FAB = build_study(
    [station(name) for name in STATIONS],
    [product(name, STATIONS, [1, 1, 1]) for name in PRODUCTS],
    [{"name": "level", "releases": {name: [1, 1, 1] for name in PRODUCTS}}],
    period_days=7,
    start_date=dt.date(2027, 1, 4),
)
WEEKS = [dt.date(2027, 1, 4) + dt.timedelta(weeks=n) for n in range(6)]
AMOUNTS = (1234.5, 20.25, 3000.0, 7.5, 980.0, 12.75)


def _minutes(count):
    return dt.timedelta(minutes=count)


def _at(hours):
    return dt.datetime(2027, 1, 12, 6, 5) + dt.timedelta(hours=hours)


def _merging(kind):
    return lambda source: import_table(kind, source, FAB).study.to_dict()


def _log(source):
    log = read_log(source)
    columns = {name: values.tolist() for name, values in vars(log.spells).items() if name != "row"}
    columns.pop("rows", None)
    return log.products, log.stations, columns


def _cycles(source):
    read = read_cycle_times(source)
    return read.minutes.tolist(), read.products.tolist()


def _history(source):
    history = read_history(source).history
    return history.period, history.start, [(s.product, list(s.values)) for s in history.series]


def _each(row, count=6):
    return [row(n) for n in range(count)]


# By name: how it is read, its header, and its rows.
KINDS = {
    "stations": (
        _merging("stations"),
        ["Station", "Machines", "Process time (min)", "Load time (min)"],
        _each(lambda n: [STATIONS[n], n + 1, _minutes(90 + 45 * n), AMOUNTS[n]], 3),
    ),
    "routes": (
        _merging("routes"),
        ["Product", "Step", "Station", "Process time (min)"],
        _each(lambda n: [PRODUCTS[n // 3], n % 3 + 1, STATIONS[-n % 3], _minutes(45 + 300 * n)]),
    ),
    "demand": (
        _merging("demand"),
        ["Product", *WEEKS[:3]],
        _each(lambda n: [PRODUCTS[n], *AMOUNTS[n : n + 3]], 3),
    ),
    "plans": (
        _merging("plans"),
        ["Plan", "Product", "Date", "Lots"],
        _each(lambda n: ["früh", PRODUCTS[n // 3], WEEKS[n % 3], AMOUNTS[n]]),
    ),
    "wip": (
        lambda source: read_snapshot(source, FAB).to_dict(),
        ["Lot", "Product", "Step", "Due date"],
        _each(lambda n: [f"00{n}", PRODUCTS[n % 3], n % 3 + 1, WEEKS[n]]),
    ),
    "scans": (
        _log,
        ["Lot", "Product", "Station", "Arrival", "Departure", "Quantity"],
        _each(
            lambda n: [f"00{n}", PRODUCTS[n % 2], STATIONS[n % 3], _at(9 * n), _at(9 * n + 2), 25]
        ),
    ),
    "cycle times": (
        _cycles,
        ["Product", "Finished", "Cycle time (min)"],
        _each(lambda n: [PRODUCTS[n % 3], _at(-9 * n + 40), _minutes(600 + 495 * n)]),
    ),
    "history": (
        _history,
        ["Date", *PRODUCTS],
        _each(lambda n: [WEEKS[n], AMOUNTS[n], AMOUNTS[-n], n + 3]),
    ),
    "history across": (
        _history,
        ["Product", *WEEKS],
        _each(lambda n: [PRODUCTS[n], *AMOUNTS[n:], *AMOUNTS[:n]], 3),
    ),
}
