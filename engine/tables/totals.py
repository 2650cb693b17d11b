"""Finds total and subtotal rows. A lot or a step may be called "Total clean", so words are not
enough: the row must also hold only figures, and mostly they must add up."""

import math
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from engine.tables.form import Kind
from engine.tables.grid import Grid, Mask, Texts
from engine.tables.header import look
from engine.tables.numbers import number

_TOTAL = (
    r"(?:grand |sub[- ]?|sous[- ])?total[es]?(?: général| general)?|gesamt(?:summe|ergebnis)?"
    r"|(?:zwischen)?summe|insgesamt|totaal|[合总總小][计計]|итого|합계"
)
_SUMMARY = (
    r"sum|average|avg|mean|median|count|all|overall|mittelwert|ergebnis|σ|∑"
    r"|m(?:in|ax)(?:imum)?|std\.? ?dev|standard deviation"
)
_ALONE = re.compile(rf"\W*(?:{_TOTAL})\W*(?:[0-9][0-9,.]*(?: \w+)?\W*)?")
_WITHIN = re.compile(rf"\W*(?:(?:{_TOTAL}|{_SUMMARY})\b\W*(.*?)|(.*?)\W+(?:{_TOTAL}|ergebnis))\W*")
_HINTS = (
    *("tota", "sum", "gesamt", "ergebnis", "ave", "avg", "mea", "med", "count", "all", "mittel"),
    *("min", "max", "dev", "итого", *"计計계σ∑"),
)
_COUNTED = re.compile(r"[0-9][0-9,.]* \w+")
_LABEL_COLUMNS = 3
_MOST_SUMMARIES = 8
_MOST_MISSES = 5
_MOST_CHECKED = 20_000


def total_rows(grid: Grid, keep: Mask, filled: Mask) -> list[int]:
    kept = np.flatnonzero(keep)
    if len(kept) < 2:
        return []
    candidates: dict[int, int] = {}
    for column in np.flatnonzero(filled[kept[:1000]].any(axis=0))[:_LABEL_COLUMNS][::-1]:
        labels = grid.cells[:, column]
        if names := {label for label in _hinted(labels) if _WITHIN.fullmatch(label.lower())}:
            candidates |= {at: column for at in kept.tolist() if labels[at] in names}
    plain = keep.copy()
    plain[list(candidates)] = False
    plain[kept[-1]] = False
    always = np.asarray(filled[plain].all(axis=0) & plain.any())
    totals: list[int] = []
    data = keep.copy()
    misses: Counter[str] = Counter()
    for at in sorted(candidates):
        # A label that keeps failing is a name. Digits are dropped, as in "Total clean 17".
        label = re.sub("[0-9]", "", grid.cells[at, candidates[at]])
        if misses[label] >= _MOST_MISSES:
            continue
        if _is_total(grid, at, candidates[at], data, totals[-1] if totals else 0, always):
            totals.append(at)
            data[at] = False
        else:
            misses[label] += 1
    last = int(kept[-1])
    if data[last] and _is_bare_total(grid, last, data, always):
        totals.append(last)
    return totals


def _hinted(labels: Texts, together: int = 5000) -> Iterator[str]:
    """Those that may name a total. Searching many at once passes over nearly all of a long log."""
    for start in range(0, len(labels), together):
        some = set(labels[start : start + together].tolist())
        everything = "\n".join(some).lower()
        if hints := [hint for hint in _HINTS if hint in everything]:
            search = re.compile("|".join(hints)).search
            yield from (label for label in some if len(label) < 80 and search(label.lower()))


def _is_total(grid: Grid, at: int, column: int, data: Mask, start: int, always: Mask) -> bool:
    row = grid.cells[at]
    label = str(row[column]).lower()
    if any(look(cell) is Kind.MOMENT for cell in row):
        return False
    words = [c for c in row[column + 1 :] if look(c) is Kind.TEXT and not _COUNTED.fullmatch(c)]
    has_gaps = bool((always & (row == "")).any())
    is_first = not any(row[:column])
    if _ALONE.fullmatch(label) and is_first and (not words or has_gaps):
        return True
    if words or not data[:at].any():
        return False
    if has_gaps and re.search(_TOTAL, label):
        rest = "".join(_WITHIN.fullmatch(label).groups(""))  # type: ignore[union-attr]
        recent = grid.cells[max(start, at - 50) : at, :_LABEL_COLUMNS]
        if (
            not rest
            or re.search("[0-9]", rest)
            or rest in {cell.lower() for cell in recent.ravel()}
        ):
            return True
    above = grid.cells[max(at - _MOST_CHECKED, 0) : at]
    if (
        is_first
        and len(above)
        and all(look(c) not in (None, Kind.TEXT) for c in above[-3:, column])
    ):
        return True
    is_last = not data[at + 1 :].any()
    if re.fullmatch(rf"\W*({_SUMMARY})\W*", label) and not data[at + _MOST_SUMMARIES :].any():
        follows_a_total = start > 0 and not data[start:at].any()
        if follows_a_total or (is_last and has_gaps):
            return True
        if at <= _MOST_CHECKED and _adds_up(row, grid.cells[:at][data[:at]], 3, averaged=True):
            return True
    groups = [slice(start, at)] + [slice(0, at)] * is_last
    groups = [rows for rows in groups if rows.stop - rows.start <= _MOST_CHECKED]
    if not re.search(f"{_TOTAL}|sum|all|ergebnis|σ|∑", label):
        return False
    least = 1 if re.search(_TOTAL, label) else 2
    return any(_adds_up(row, grid.cells[rows][data[rows]], least) for rows in groups)


def _is_bare_total(grid: Grid, at: int, data: Mask, always: Mask) -> bool:
    """A last row with no label, whose figures are the sums of their columns."""
    row = grid.cells[at]
    unnamed = bool(always.any()) and not row[int(always.argmax())]
    if not unnamed or any(look(cell) not in (None, Kind.NUMBER) for cell in row):
        return False
    return _adds_up(row, grid.cells[:at][data[:at]], 2)


def _adds_up(row: Texts, above: Texts, least: int, *, averaged: bool = False) -> bool:
    if not least <= len(above) <= _MOST_CHECKED:
        return False
    columns = [at for at, cell in enumerate(row) if look(cell) is Kind.NUMBER][:20]
    for mark in ".,":
        agreed = 0
        for at in columns:
            total = sum(x for cell in above[:, at] if not math.isnan(x := number(cell, mark)))
            total /= len(above) if averaged else 1
            agreed += bool(total) and math.isclose(number(row[at], mark), total, rel_tol=1e-3)
        if agreed and 2 * agreed >= len(columns):
            return True
    return False
