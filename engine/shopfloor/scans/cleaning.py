"""Turns a log's rows into sound visits, and keeps account of every flaw."""

from collections import Counter, defaultdict
from dataclasses import fields, replace

import numpy as np

from engine.errors import InputError
from engine.shopfloor.scans.hours import DAY
from engine.shopfloor.scans.log import Visits, run_starts
from engine.shopfloor.scans.times import Cleaning
from engine.tables.report import Report

_EXAMPLES = 5
_STRAY_DAYS = 365


class Cleaner:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.cleaned: list[Cleaning] = []

    def note(self, rows: np.ndarray, what: str) -> None:
        if len(rows):
            first = tuple(np.sort(rows)[:_EXAMPLES].tolist())
            what = what.replace("(s)", "s" * (len(rows) > 1))
            self.cleaned.append(Cleaning(what=what, count=len(rows), rows=first))

    def without(self, rows: Visits, bad: np.ndarray, what: str) -> Visits:
        if not bad.any():
            return rows
        self.note(rows.row[bad], f"{what} left out")
        self.report = self.report.skipping(rows.row[bad], what.replace("(s)", ""))
        return rows[~bad]

    def clean(self, rows: Visits, reported: bool) -> tuple[Visits, np.ndarray, Visits]:
        """The spells, each one's visit, and the lost visits, as `Log` holds them."""
        first, last = ("start", "end") if reported else ("arrival", "departure")
        rows = self.without(rows, rows.station < 0, "row(s) with no station")
        rows = rows[
            np.lexsort((rows.row, rows.quantity, rows.station, rows.end, rows.start, rows.lot))
        ]
        keys = (rows.start, rows.end, rows.quantity, rows.operation)
        same = ~run_starts(rows.lot, rows.station, *(np.nan_to_num(key, nan=-1) for key in keys))
        rows = self.without(rows, same, "duplicate row(s)")

        everything, count = rows, len(rows)
        rows = self.without(rows, np.isnan(rows.start), f"row(s) with no {first}")
        rows = self.without(rows, np.isnan(rows.end), f"row(s) with no {last}")
        backward = rows.end < rows.start
        if 2 * backward.sum() > count:
            raise InputError(
                f"the {last} is before the {first} in {backward.sum():,} of {count:,} rows, such as"
                f" row {rows.row[backward].min()}; are the two columns swapped?"
            )
        rows = self.without(rows, backward, f"row(s) with the {last} before the {first}")
        rows = self.without(rows, _stray(rows), "row(s) dated over a year from the rest")
        rows = self.without(rows, rows.product < 0, "row(s) with no product")
        if not (rows.end > rows.start).any():
            raise InputError(f"no row has a station, a product, and its {last} after its {first}")
        lost = everything[~np.isin(everything.row, rows.row)]
        self.note(rows.row[rows.end == rows.start], "row(s) that took no time, kept")
        self.note(rows.row[rows.quantity == 0], "row(s) with a quantity of 0, kept as work")

        spells, visit = self._merged(rows, reported)
        if not reported:
            lost = _joined(lost, self._unscanned(spells, lost))
        return spells, visit, lost

    def _merged(self, rows: Visits, reported: bool) -> tuple[Visits, np.ndarray]:
        """A lot's overlapping rows at one station count once, and partial reports add up."""
        in_parts = reported and _quantities_vary(rows)
        place = np.cumsum(run_starts(rows.lot, rows.station, rows.operation))
        named = rows.operation if in_parts else np.zeros(len(rows), int)
        order = np.lexsort((named, rows.station, rows.lot))
        rows, place, named = rows[order], place[order], named[order]
        apart = run_starts(rows.lot, rows.station, named)
        # Ranks, lifted group by group, give each group's running latest end in one pass.
        ends, rank = np.unique(rows.end, return_inverse=True)
        lift = np.cumsum(apart) * len(ends)
        latest = ends[np.maximum.accumulate(rank + lift) - lift]
        fresh = apart | (rows.start >= np.roll(latest, 1))
        self.note(rows.row[~fresh], "row(s) overlapping the lot's last at the station, merged")
        spells = replace(rows[fresh], end=latest[np.roll(fresh, -1)])

        begins = np.ones(len(spells), bool)
        if in_parts or (reported and _repeats_vary(spells, place[fresh])):
            # Work on a named operation may be broken off for another, and taken up again.
            begins = apart[fresh] | (
                run_starts(place[fresh]) & ((named[fresh] < 0) | (not in_parts))
            )
            self.note(spells.row[~begins], "further report(s) of one operation, added to it")
        order = np.lexsort((spells.end, spells.start, spells.lot))
        return spells[order], (np.cumsum(begins) - 1)[order]

    def _unscanned(self, rows: Visits, lost: Visits) -> Visits:
        """Visits with no row at all, where a lot jumps a step that its product usually takes."""
        onward = ~run_starts(rows.lot)[1:]
        width = int(rows.station.max()) + 1
        moves = (rows.product[:-1] * width + rows.station[:-1]) * width + rows.station[1:]
        gaps = rows.start[1:] - rows.end[:-1]
        if not onward.any():
            return rows[np.empty(0, int)]
        # A lot that really skips a step takes no longer over the move than any other.
        late = onward & (gaps > 2 * np.quantile(gaps[onward], 0.75) + 1e-3)
        late &= ~np.isin(rows.lot[1:], lost.lot)
        prompt = Counter(moves[onward & ~late].tolist())
        following = defaultdict(list)
        for move, count in prompt.items():
            following[move // width].append((move % width, count))
        between = np.full(len(moves), -1)
        kinds, kind, counts = np.unique(moves[late], return_inverse=True, return_counts=True)
        found = []
        for move, count in zip(kinds.tolist(), counts.tolist(), strict=True):
            product, to = move // width**2, move % width
            ways = [
                (min(n, prompt[(product * width + via) * width + to]), via)
                for via, n in following[move // width]
            ]
            usual, via = max(ways, default=(0, -1))
            found.append(via if usual > 4 * count else -1)
        between[late] = np.array(found, int)[kind]
        at = np.flatnonzero(between >= 0)
        self.note(rows.row[at], "visit(s) with no scans at all, allowed for after")
        return replace(rows[at], station=between[at], start=rows.end[at], end=rows.start[at + 1])


def _stray(rows: Visits) -> np.ndarray:
    """Such as the 1900-01-01 or 9999-12-31 that some systems write for a missing scan."""
    if not len(rows):
        return np.zeros(0, bool)
    low, high = np.quantile(rows.end, [0.1, 0.9], method="nearest")
    margin = _STRAY_DAYS * DAY + high - low
    return (rows.start < low - margin) | (rows.end > high + margin)


def _quantities_vary(rows: Visits) -> bool:
    """Whether reports are of parts of lots: then a lot's quantity also rises from row to row."""
    onward = ~run_starts(rows.lot)[1:]
    return bool((np.diff(rows.quantity)[onward] > 0).sum() > 0.05 * onward.sum())


def _repeats_vary(spells: Visits, place: np.ndarray) -> bool:
    """Two rows running at one station are two steps if the product's lots all have them."""
    first = np.flatnonzero(run_starts(place))
    lengths = np.diff(first, append=len(place))
    pair = spells.product[first] * (spells.station.max() + 1) + spells.station[first]
    _, pair = np.unique(pair, return_inverse=True)
    lots = np.bincount(pair, run_starts(spells.lot, spells.station)[first])
    repeats = np.bincount(pair, lengths > 1)
    regular = repeats[repeats >= 0.9 * lots].sum()
    return bool(2 * regular < repeats.sum())


def _joined(first: Visits, second: Visits) -> Visits:
    names = (field.name for field in fields(Visits))
    return Visits(*(np.concatenate([getattr(first, n), getattr(second, n)]) for n in names))
