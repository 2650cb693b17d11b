"""Reads a log from a table."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from engine.errors import Fault, InputError
from engine.progress import Progress
from engine.shopfloor.scans.cleaning import Cleaner
from engine.shopfloor.scans.form import LOG_FORM, TIME_KEYS
from engine.shopfloor.scans.hours import DAY, WEEK
from engine.shopfloor.scans.log import Log, Visits, run_starts
from engine.tables.form import NO_CHOICES, Choices, Kind, Question, Source, source_name
from engine.tables.reader import preview, read_table
from engine.tables.table import Preview, Table

ONLY_PRODUCT = "Product"
_A_MONDAY = np.datetime64("1970-01-05")
_LONGEST_DAYS = 40_000
_CLOCK_ONLY = re.compile(r"\d{1,3}:\d\d(:\d\d)?([.,]\d+)?")
_NUMBER = re.compile(r"[-+]?\d[\d\s'’]*([.,]\d{3})*([.,]\d*)?([eE][-+]?\d+)?")
_SMALL = re.compile(r"\d{1,4}([.,]\d{1,2}|\.\d{4,})?")
_DATE_AND_TIME = re.compile(r"\d+[-/.]\w+[-/.]\d+[ T]+\d+:\d")
_DOTTED_DATE = re.compile(r"\d+\.\d\d?\.\d+")
_IN = {"in", "arrival", "arrive", "arrived", "enter", "movein", "scanin", "a"}
_STARTS = {"start", "started", "begin", "trackin"}
_OUT = {
    *("out", "departure", "depart", "departed", "leave", "exit", "moveout", "scanout", "d"),
    *("end", "complete", "completed", "finish", "finished", "trackout"),
}


def read_log(
    source: Source, choices: Choices = NO_CHOICES, progress: Progress | None = None
) -> Log:
    progress = progress or Progress()
    kinds = _evident_kinds(preview(source, LOG_FORM, choices))
    fields = tuple(replace(each, kind=kinds.get(each.key, each.kind)) for each in LOG_FORM.fields)
    reading = progress.part(0, 0.6, "Reading the log")
    tables = [read_table(source, replace(LOG_FORM, fields=fields), choices, reading)]
    try:
        # Handed over whole, so that a million rows of text can be freed before the cleaning.
        return _log(tables.pop(), kinds, progress.part(0.6, 1, "Checking the log"))
    except InputError as error:
        raise error.in_file(source_name(source)) from None


def _evident_kinds(start: Preview) -> dict[str, Kind]:
    """Of the times that the first rows leave in no doubt, which saves reading them as text too."""
    kinds = {}
    for key in set(TIME_KEYS).intersection(start.columns):
        at = start.headers.index(start.columns[key])
        texts = [row[at] for row in start.rows if row[at]]
        if texts and all(map(_DATE_AND_TIME.match, texts)):
            kinds[key] = Kind.MOMENT
        elif texts and all(map(_NUMBER.fullmatch, texts)) and any(map(_SMALL.fullmatch, texts)):
            kinds[key] = Kind.DURATION
    return kinds


def _log(table: Table, kinds: dict[str, Kind], progress: Progress) -> Log:
    keys = _time_keys(table, kinds)
    dated = [kinds[key] is Kind.MOMENT if key in kinds else _is_dated(table, key) for key in keys]
    times = _times(table, keys, dated, progress)
    codes, names = {}, {}
    for key in ("lot", "product", "station", "operation"):
        codes[key], names[key] = _numbered(table.texts(key), loosely=key != "lot")
        progress.report(0.6)
    if not names["product"]:
        codes["product"], names["product"] = np.zeros(len(table), int), (ONLY_PRODUCT,)
    lot, product = _lots(codes["lot"], codes["product"])
    quantity, station = table.numbers("quantity"), codes["station"]
    rows = Visits(table.rows, lot, product, station, codes["operation"], quantity, *times)
    cleaner, reported = Cleaner(table.report), keys[0] == "start"
    if keys[0] == "time":
        rows, reported = _paired(rows, table.texts("event"), cleaner)
    has_lots = bool(names.pop("lot"))
    del table
    spells, visit, lost = cleaner.clean(rows, reported)
    progress.report(1)
    report = cleaner.report
    if not dated[0]:
        report = report.noting("Times are plain numbers, with 0 as a Monday's midnight.")
    found = (spells, visit, lost, tuple(cleaner.cleaned), report)
    return Log(names["product"], names["station"], reported, has_lots, *found)


def _time_keys(table: Table, kinds: dict[str, Kind]) -> tuple[str, str]:
    if not len(table):
        raise InputError("holds no scans")
    for first in ("start", "arrival"):
        if "departure" in table and (first in kinds or any(table.texts(first))):
            return first, "departure"
    if all(key in table for key in ("time", "event", "lot")):
        return "time", "time"
    found = ", ".join(f'"{table.header(key)}"' for key in TIME_KEYS if key in table)
    raise InputError(
        "a log needs two times a row: arrival and departure, or start and end; or else a lot, a"
        f" time and an event (in or out). Of these times it has {found or 'none filled in'}."
        " Name a column with --column, as in --column departure=HEADER"
    )


def _times(
    table: Table, keys: tuple[str, str], dated: list[bool], progress: Progress
) -> list[np.ndarray]:
    if dated[0] != dated[1]:
        first, second = map(table.header, keys)
        raise InputError(f'"{first}" and "{second}" must both hold dates, or both plain minutes')
    columns = []
    for key in keys:
        if dated[0]:
            columns.append((table.moments(key) - _A_MONDAY) / np.timedelta64(1, "m"))
        else:
            columns.append(table.minutes(key))
        progress.report(0.25 * len(columns))
    known = np.concatenate(columns)
    known = known[~np.isnan(known)]
    if not dated[0] and len(known) and np.abs(known).max() > _LONGEST_DAYS * DAY:
        cause = "its times are too large to be minutes; what is their unit?"
        raise Question(cause, "duration_unit", [("seconds", "such as seconds since 1970")])
    # Small numbers keep their precision.
    origin = known.min() // WEEK * WEEK if len(known) else 0
    return [column - origin for column in columns]


def _is_dated(table: Table, key: str) -> bool:
    texts = table.texts(key)
    filled = np.flatnonzero(texts != "")
    sample = texts[filled[:: len(filled) // 200 + 1]]
    if 2 * sum(bool(_CLOCK_ONLY.fullmatch(text)) for text in sample) > len(sample):
        try:
            table.moments(key)  # the dates may have a column of their own
            return True
        except Question:
            raise
        except InputError:
            pass
        cause = (
            f'"{texts[filled[0]]}" has no date, nor have the other times, so the work cannot be put'
            " in order. A spreadsheet may have cut the timestamps short when it saved them: export"
            " the log again, with full dates and times"
        )
        raise InputError([Fault(table.place(filled[0], key), cause)])
    plain = sum(bool(_NUMBER.fullmatch(x)) and not _DOTTED_DATE.fullmatch(x) for x in sample)
    return 2 * plain <= len(sample) or _are_date_numbers(table, key)


def _are_date_numbers(table: Table, key: str) -> bool:
    """A spreadsheet's day numbers for 1995 to 2063, or digits such as 20260105083000."""
    try:
        numbers = table.numbers(key)
    except Question:
        raise
    except InputError:
        return False
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    serial = low > 35_000 and high < 60_000 and high - low < 2_000 and np.nanmax(numbers % 1) > 0
    return bool(serial or low > 1.9e11) and "min" not in table.header(key).casefold()


def _numbered(texts: np.ndarray, loosely: bool) -> tuple[np.ndarray, tuple[str, ...]]:
    """Numbers names in alphabetical order, so that the order of the rows does not matter.

    An empty one is -1. With `loosely`, spellings that differ only in case or spacing are one name.
    """
    uses = Counter(texts.tolist())
    if loosely:
        keys = {text: " ".join(text.casefold().split()) for text in uses}
        usual = {keys[text]: text for text in sorted(uses, key=lambda text: (uses[text], text))}
        ranks = {key: at for at, key in enumerate(sorted(filter(None, usual)))}
        names = [usual[key] for key in ranks]
        numbers = {text: ranks.get(key, -1) for text, key in keys.items()}
    else:
        names = sorted(filter(None, uses))
        numbers = dict(zip(["", *names], range(-1, len(names)), strict=True))
    return np.fromiter(map(numbers.__getitem__, texts), int, len(texts)), tuple(names)


def _lots(lot: np.ndarray, product: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Products may number their lots alike, and a lot's product may be on only some of its rows."""
    lot = np.where(lot < 0, lot.max() + 1 + np.arange(len(lot)), lot)
    known = np.full(lot.max() + 1, -1)
    np.maximum.at(known, lot, product)
    product = np.where(product < 0, known[lot], product)
    return lot * (product.max() + 2) + product + 1, product


def _paired(scans: Visits, events: np.ndarray, cleaner: Cleaner) -> tuple[Visits, bool]:
    """Visits from a log with one scan a row, and whether they begin with the start of work."""
    codes, names = _numbered(events, loosely=True)
    words = [re.sub(r"[\W_]", "", name.casefold()) for name in names]
    reported = bool(_STARTS.intersection(words))
    begins = _STARTS if reported else _IN
    sides = np.array([*((word in _OUT) - (word in begins) for word in words), 0])[codes]
    if not {-1, 1} <= set(sides.tolist()):
        raise InputError(f"its events must read in and out, not {', '.join(names[:6]) or 'blank'}")
    scans = replace(scans, start=np.where(sides < 0, scans.start, np.nan))
    usable = (sides != 0) & ~np.isnan(scans.end)
    scans = cleaner.without(scans, ~usable, "scan(s) with no time, or neither in nor out")
    # At one moment, a lot leaves a station before it comes back to it.
    scans = scans[np.lexsort((~np.isnan(scans.start), scans.end, scans.station, scans.lot))]
    repeated = ~run_starts(scans.lot, scans.station, scans.end, np.isnan(scans.start))
    scans = cleaner.without(scans, repeated, "duplicate scan(s)")
    out = np.isnan(scans.start)
    closes = out & ~np.roll(out, 1) & ~run_starts(scans.lot, scans.station)
    end = np.where(out, scans.end, np.where(np.roll(closes, -1), np.roll(scans.end, -1), np.nan))
    return replace(scans, end=end)[~closes], reported
