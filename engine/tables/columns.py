"""Reads whole columns of a table's body, each with the others as evidence."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.errors import Fault, InputError
from engine.tables.durations import bare_unit, parse_durations
from engine.tables.faults import MOST_FAULTS, capped, quoted
from engine.tables.form import Choices, Kind
from engine.tables.grid import Grid, Mask, Texts
from engine.tables.moments import is_date, parse_moments, shown_order
from engine.tables.numbers import is_number, parse_numbers, shown_decimal
from engine.tables.parsed import NO_FIGURE, NO_VALUE, Context, Parsed, unwrapped
from engine.tables.report import named_rows
from engine.tables.split_moments import joined, partner
from engine.tables.units import MINUTES_IN

_SHEET_ERROR = re.compile(
    r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|UNCALCULATED!|WERT!|BEZUG!|#{3,})"
)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")) | {0xA0: " "}
_SAMPLE = 20
_BLOCK = 20_000


class Columns:
    def __init__(self, body: Grid, headers: Sequence[str], choices: Choices) -> None:
        self.body, self.headers, self.choices = body, headers, choices
        self.kinds: dict[int, Kind] = {}
        """By place, for the columns that a field has."""
        self.units: dict[int, str | None] = {}
        self.formats: dict[int, str] = {}
        self.notes: dict[str, None] = {}
        self._values: dict[tuple[int, Kind], NDArray[Any]] = {}
        self._written: dict[int, Texts] = {}
        self._clock: int | None = None
        self._dated_by: dict[int, int] = {}

    def read(self, at: int, kind: Kind) -> NDArray[Any]:
        """Raises `InputError` with the cells that cannot be read, or a `Question`."""
        if kind is Kind.RAW or (kind is Kind.TEXT and self.kinds.get(at) is Kind.RAW):
            self.formats.setdefault(at, "as written")
            return self._texts(at, frozenset())
        if (at, kind) not in self._values:
            if kind is Kind.TEXT:
                self.formats.setdefault(at, "text")
            values = self._texts(at, NO_VALUE) if kind is Kind.TEXT else self._figures(at, kind)
            self._values[at, kind] = values
        return self._values[at, kind]

    def written(self, at: int) -> Texts:
        """Never refused. Most columns have nothing to clean, and then are not copied."""
        cells = self.body.cells[:, at]
        if at not in self._written:
            cleaned: dict[str, str] = {}
            for start in range(0, len(cells), _BLOCK):
                some = cells[start : start + _BLOCK].tolist()
                if _may_be_unclean("\n".join(some)):
                    cleaned |= {t: clean for t in set(some) if (clean := _cleaned(t)) != t}
            if cleaned:
                cells = np.fromiter(map(cleaned.get, cells, cells), object, len(cells))
            self._written[at] = cells
        return self._written[at]

    def _texts(self, at: int, nothing: frozenset[str]) -> Texts:
        cells = self.written(at)
        marked = {text for text in cells if "#" in text}
        if errors := set(filter(_SHEET_ERROR.fullmatch, marked)):
            raise self._faults(at, _among(cells, errors), "a value")
        if nothing and (found := nothing.intersection(map(str.lower, cells)) - {""}):
            blank = np.fromiter(map(found.__contains__, map(str.lower, cells)), bool, len(cells))
            self._note_blanks(at, blank)
            return np.where(blank, "", cells)
        return cells

    def _figures(self, at: int, kind: Kind) -> NDArray[Any]:
        context = Context(
            self.headers[at],
            self.choices,
            self.body.delimiter,
            self.units.get(at),
            lambda: self._shown_decimal,
            lambda: self._shown_order,
            self._clock,
        )
        cells = self.body.cells[:, at]
        if kind is Kind.MOMENT:
            parsed = self._moments(at, context)
        else:
            parsed = self._amounts(at, kind, context)
        unread = np.isnan(parsed.values)
        unread[unread] = cells[unread].astype(bool)
        blanks = {text for text in set(cells[unread]) if _cleaned(text).lower() in NO_FIGURE}
        if (bad := unread & ~_among(cells, blanks)).any():
            raise self._faults(at, bad, parsed.expected)
        if unread.any():
            self._note_blanks(at, unread)
        self.formats[at], self._clock = parsed.format, context.clock
        self.notes.update(dict.fromkeys(parsed.notes))
        return parsed.values

    def _amounts(self, at: int, kind: Kind, context: Context) -> Parsed:
        cells, exact = self.body.cells[:, at], self.body.exact[:, at]
        places = {text: place for place, text in enumerate(dict.fromkeys(cells[~exact]))}
        parse = parse_numbers if kind is Kind.NUMBER else parse_durations
        parsed = parse([_cleaned(text) for text in places], context)
        values = np.empty(len(cells))
        values[~exact] = parsed.values[list(map(places.__getitem__, cells[~exact]))]
        values[exact] = cells[exact].astype(float)
        if kind is Kind.DURATION and exact.any():
            unit = bare_unit(next((text for text in cells[exact] if float(text)), ""), context)
            values[exact] *= MINUTES_IN[unit]
            parsed.format = unit if parsed.format == "durations" else parsed.format
        parsed.values = values
        return parsed

    def _moments(self, at: int, context: Context) -> Parsed:
        texts = self._list(at)
        pair = partner(at, self.body, self.headers, self.kinds)
        if pair is None:
            return parse_moments(texts, context)
        days, times = pair
        parsed = parse_moments(joined(self._list(days), self._list(times), days == at), context)
        parsed.format += f', with "{self.headers[days if times == at else times]}"'
        earlier = self._values.get((self._dated_by.setdefault(days, at), Kind.MOMENT))
        # A start and an end that share one date: an end long before its start is on the next day.
        if earlier is not None:
            overnight = earlier - parsed.values > np.timedelta64(1, "h")
            if overnight.any() and 2 * overnight.sum() <= len(texts) + 1:
                parsed.values[overnight] += np.timedelta64(1, "D")
                rows = named_rows(self.body.rows[overnight].tolist())
                parsed.notes.append(f'"{self.headers[at]}" was taken as the next day in {rows}.')
        return parsed

    def _list(self, at: int) -> list[str]:
        cells: list[str] = self.written(at).tolist()
        return cells

    def _sample(self, at: int) -> list[str]:
        cells = self.body.cells[:1000, at]
        return cells[cells.astype(bool) & ~self.body.exact[:1000, at]][:_SAMPLE].tolist()

    @cached_property
    def _shown_decimal(self) -> str | None:
        marks = set()
        for at in range(len(self.headers)):
            sample = self._sample(at)
            if self.kinds.get(at) is not Kind.TEXT and 2 * sum(map(is_number, sample)) > len(
                sample
            ):
                written = self.body.cells[~self.body.exact[:, at], at]
                marks.add(shown_decimal(dict.fromkeys(written))[0])
        return _sole(marks)

    @cached_property
    def _shown_order(self) -> str | None:
        dated = [at for at in range(len(self.headers)) if any(map(is_date, self._sample(at)))]
        return _sole({shown_order(self._list(at)) for at in dated})

    def _note_blanks(self, at: int, blank: Mask) -> None:
        example = quoted(self.body.cells[blank.argmax(), at])
        rows = named_rows(self.body.rows[blank].tolist())
        self.notes[f'In column "{self.headers[at]}", {example} was read as empty: {rows}.'] = None

    def _faults(self, at: int, bad: Mask, expected: str) -> InputError:
        places = np.flatnonzero(bad)
        faults = [
            Fault(
                f'row {self.body.rows[place]}, column "{self.headers[at]}"',
                f"must be {expected}, not {quoted(self.body.cells[place, at])}",
            )
            for place in places[:MOST_FAULTS]
        ]
        return InputError(capped(faults, len(places) - len(faults)))


def _may_be_unclean(text: str) -> bool:
    return not text.isascii() or "'" in text or "=" in text


def _cleaned(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()
    return unwrapped(text)


def _among(cells: NDArray[np.object_], texts: set[str]) -> Mask:
    return np.fromiter(map(texts.__contains__, cells), bool, len(cells))


def _sole(found: set[str | None]) -> str | None:
    found.discard(None)
    return found.pop() if len(found) == 1 else None
