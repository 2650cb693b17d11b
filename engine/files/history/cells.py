"""A table's columns, judged by what they hold, since a history's headers may say little."""

import re
from collections.abc import Callable
from functools import cache

from engine.files.history.form import HISTORY_FORM
from engine.files.history.labels import parse_label
from engine.progress import Progress
from engine.tables.form import Choices
from engine.tables.header import header_names
from engine.tables.moments import is_date
from engine.tables.numbers import is_number
from engine.tables.parsed import NO_FIGURE
from engine.tables.table import Table

HEADER_ADVICE = "say which row is the header with --header-row, or 0 if there is none"
_SAMPLE = 100
_EIGHT_DIGITS = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d")


def looks_like_date(text: str) -> bool:
    """A single day, as against a week or a month."""
    return (is_date(text) and not parse_label(text)) or bool(_EIGHT_DIGITS.fullmatch(text))


def is_serial_day(text: str) -> bool:
    """Excel's number for a day in the years 1954 to 2119."""
    whole = text.replace(",", ".").partition(".")[0]
    return len(whole) == 5 and whole.isdecimal() and 20_000 < int(whole) < 80_000


class Cells:
    """Columns go by the table's keys: a field's, or else their header."""

    def __init__(self, table: Table, choices: Choices, progress: Progress) -> None:
        self.table, self.choices, self._progress = table, choices, progress
        mapped = [each.key for each in HISTORY_FORM.fields if each.key in table]
        places = {header: at for at, header in enumerate(table.headers)}
        self.keys = sorted([*mapped, *table.others], key=lambda key: places[table.header(key)])
        self.header = table.header
        self.texts, self.sample = cache(table.texts), cache(self._sample)
        blanks = header_names([""] * len(table.headers))
        self.unnamed = {key for key in self.keys if self.header(key) in blanks}
        self.headless = self.unnamed == set(self.keys)

    def bare_header(self, key: str) -> str:
        """Without the number that tells one "Jan" from the next."""
        return re.sub(r" \(\d\d?\)$", "", self.header(key))

    def is_chosen(self, key: str) -> bool:
        return bool(self.choices.columns.get(key))

    def is_sure(self, key: str) -> bool:
        """Whether a field has its column by its header or by the user's choice."""
        return key in self.table and (self.is_chosen(key) or key not in self.unnamed)

    def may_be(self, key: str) -> bool:
        """False if the user said that no column holds this field."""
        return self.choices.columns.get(key) != ""

    def holds_dates(self, key: str) -> bool:
        return self.mostly(key, looks_like_date)

    def holds_numbers(self, key: str) -> bool:
        return self.mostly(key, is_number) and not self.holds_dates(key)

    def holds_names(self, key: str) -> bool:
        """Text in most rows, or numbers such as 007."""
        if self.holds_dates(key):
            return False
        coded = self.mostly(key, re.compile(r"0\d+").fullmatch, 0.2)
        return bool(self.sample(key)) and (coded or not self.holds_numbers(key))

    def mostly(self, key: str, test: Callable[[str], object], share: float = 0.5) -> bool:
        sample = self.sample(key)
        return sum(bool(test(text)) for text in sample) > share * len(sample)

    def _sample(self, key: str) -> list[str]:
        self._progress.check()
        texts = self.table.written(key)
        texts = texts[texts != ""]
        spread = texts[:: len(texts) // _SAMPLE + 1]
        return [text for text in spread if text.casefold() not in NO_FIGURE]
