"""The kinds of value in a study. Each check words its own complaint."""

import datetime as dt
import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from difflib import get_close_matches
from numbers import Real
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator

from engine.limits import MOST_COST, MOST_LOTS, MOST_MINUTES, MOST_NAME_LETTERS, MOST_PRIORITY

_SHORT_LIST = 100
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_FULL_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Record(BaseModel):
    """A frozen value that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class KeyFault(ValueError):
    """Raised by a check of a whole table to blame one key or item in it."""

    def __init__(self, key: str | int, cause: str) -> None:
        super().__init__(cause)
        self.key = key


def shown(value: object) -> str:
    """A value as a message quotes it."""
    if isinstance(value, dict):
        return "a table"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number of over 60 digits"  # Python refuses to spell out the longest
    text = f'"{value}"' if isinstance(value, str) else str(value)
    text = text.encode(errors="backslashreplace").decode()
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    """A hint at the nearest known word, or else at the choices."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.5)
    if nearest:
        return f'; did you mean "{by_folded[nearest[0]]}"?'
    names = list(by_folded.values())
    return f"; choose from {', '.join(names)}" if 0 < len(names) <= 12 else ""


def number(least: float, most: float, *, above: bool = False) -> Callable[[Any], float]:
    """A check for a finite number in a range; `above` leaves out its lower end."""

    def check(value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, Real) or value != value:
            raise ValueError(f"must be a number, not {shown(value)}")
        if value < least or (above and value == least):
            bound = "more than" if above else "at least"
            raise ValueError(f"must be {bound} {least:,.15g}, not {shown(value)}")
        if not value <= most:
            raise ValueError(f"must be at most {most:,.15g}, not {shown(value)}")
        return float(value) + 0.0  # adding 0 turns -0.0 into 0.0

    return check


def whole(least: int, most: int) -> Callable[[Any], int]:
    in_range = number(least, most)

    def check(value: Any) -> int:
        checked = in_range(value)
        if checked != math.floor(checked):
            raise ValueError(f"must be a whole number, not {shown(value)}")
        return int(checked)

    return check


def one_of(*choices: str) -> Callable[[Any], str]:
    def check(value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            hint = suggestion(value if isinstance(value, str) else "", choices)
            raise ValueError(f"{shown(value)} is not known{hint}")
        return value

    return check


def number_or_list(least: float, most: float) -> Callable[[Any], float | tuple[float, ...]]:
    in_range = number(least, most)

    def check(value: Any) -> float | tuple[float, ...]:
        if not isinstance(value, list | tuple):
            return in_range(value)
        checked = []
        for index, item in enumerate(value):
            try:
                checked.append(in_range(item))
            except ValueError as error:
                raise KeyFault(index, str(error)) from None
        return tuple(checked)

    return check


def _first_fault_if_long(value: Any) -> Any:
    """A fault for each of a million entries would take gigabytes, and help nobody."""
    long = isinstance(value, list | tuple) and len(value) > _SHORT_LIST
    return number_or_list(0, MOST_LOTS)(value) if long else value


def calendar_date(value: Any) -> dt.date:
    day = value
    if isinstance(value, str):
        with suppress(ValueError):
            day = dt.date.fromisoformat(value.strip())
    if isinstance(day, dt.datetime) and day.time() == dt.time():
        day = day.date()
    if type(day) is not dt.date:
        raise ValueError(f"must be a date such as 2027-01-04, not {shown(value)}")
    if not 1900 <= day.year <= 9000:
        raise ValueError(f"must be in the years 1900 to 9000, not {day}")
    return day


def weekday(value: Any) -> str:
    word = value.strip().casefold() if isinstance(value, str) else ""
    for short, full in zip(WEEKDAYS, _FULL_NAMES, strict=True):
        if len(word) >= 3 and full.startswith(word):
            return short
    raise ValueError(f"{shown(value)} is not a day of the week{suggestion(word, WEEKDAYS)}")


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {shown(value)}")
    return value


def _name(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"must be text in quotes, not {shown(value)}")
    if not value.strip():
        raise ValueError("must not be empty")
    if len(value) > MOST_NAME_LETTERS:
        raise ValueError(f"may have at most {MOST_NAME_LETTERS:,} characters, not {len(value):,}")
    if not value.isascii() and any("\ud800" <= character <= "\udfff" for character in value):
        raise ValueError("holds a broken character, which no file could store")
    return value


Name = Annotated[str, BeforeValidator(_name)]
Flag = Annotated[bool, BeforeValidator(_flag)]
Minutes = Annotated[float, BeforeValidator(number(0, MOST_MINUTES))]
Priority = Annotated[int, BeforeValidator(whole(-MOST_PRIORITY, MOST_PRIORITY))]
Lots = Annotated[float, BeforeValidator(number(0, MOST_LOTS))]
LotsList = Annotated[tuple[Lots, ...], BeforeValidator(_first_fault_if_long)]
LotsByPeriod = Annotated[Any, PlainValidator(number_or_list(0, MOST_LOTS))]
CostByPeriod = Annotated[Any, PlainValidator(number_or_list(0, MOST_COST))]
