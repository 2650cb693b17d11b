"""The keys of shifts, holidays, planned downtime and the horizon's start, in a planner's words."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import replace

from engine.errors import KeyPath
from engine.study.fields import WEEKDAYS, calendar_date, weekday
from planner_gui import edits
from planner_gui.dates import date_entry, date_form, plain_date
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.fields import Field, choice, name, number, percentage, text, typed
from planner_gui.wording import entry, parse

_DAY_NUMBER = "or the days from the horizon's start, which is day 0"


def read_days(typed_days: str) -> list[str] | None:
    """ "Mon-Wed, Sat" is four days. What is no day is handed on, for validation to name."""
    days: list[str] = []
    for part in re.findall(r"[^\s,;]+", re.sub(r"\s*(–|-|\bto\b)\s*", "-", typed_days)):
        try:
            first, *rest = (WEEKDAYS.index(weekday(end)) for end in part.split("-", 1))
        except ValueError:
            days.append(part)
        else:
            length = (rest[0] - first) % 7 + 1 if rest else 1
            days += [WEEKDAYS[(first + later) % 7] for later in range(length)]
    return days or None


def _write_days(days: object) -> str:
    if not isinstance(days, list):
        return ""
    if len(days) > 2 and " ".join(days) in " ".join(WEEKDAYS * 2) and set(days) <= set(WEEKDAYS):
        return f"{days[0]}–{days[-1]}"
    return ", ".join(days)


def _read_clock(time: str) -> str | None:
    return f"{time}:00" if (time := time.strip()).isdigit() else time or None


def _write_moment(moment: object) -> str:
    timed = isinstance(moment, dt.datetime)
    return date_entry(f"{moment:%Y-%m-%d %H:%M}" if timed else entry(moment))


def _read_moment(typed_moment: str) -> object:
    return parse(plain_date(typed_moment))


def _users(document: Document, calendar: KeyPath) -> Cell:
    own = edits.value_at(document.tables, (*calendar, "name"))
    return Cell(str(sum(each.get("calendar") == own for each in document.tables["station"])))


def _weekday_of(document: Document, holiday: KeyPath) -> Cell:
    day = edits.value_at(document.tables, holiday)
    if isinstance(day, int):
        return Cell(WEEKDAYS[(document.study.horizon.first_weekday + day) % 7], is_number=False)
    with suppress(ValueError):
        return Cell(WEEKDAYS[calendar_date(day).weekday()], is_number=False)
    return Cell()


def _stations_with_machines(tables: Tables) -> list[str]:
    return [station["name"] for station in tables["station"] if not station.get("delay")]


_WEEKDAY = choice(
    "start_weekday",
    "Weekday",
    "The horizon's first day of the week. A date settles it.",
    WEEKDAYS[0],
    {day: day for day in WEEKDAYS[1:]},
)


def _start_weekday(document: Document, horizon: KeyPath) -> Cell:
    if "start_date" not in document.tables["horizon"]:
        return _WEEKDAY.cell(document, horizon)
    return Cell(WEEKDAYS[document.study.horizon.first_weekday], choices=WEEKDAYS)


START_DATE = typed(
    ("start_date",),
    "Horizon starts on",
    "",
    "The date of the first period's first day. With one, holidays and downtime can be dates.",
    lambda tables, horizon: date_form(),
    read=lambda date: plain_date(date) or None,
    write=_write_moment,
)
START_WEEKDAY = replace(_WEEKDAY, cell=_start_weekday)
START_HOUR = number("start_hour", "At", "o'clock", "The hour at which the horizon starts.", "0")
CALENDAR = [
    name("calendar", "A station keeps the calendar that its Details name.", width=100),
    Field("Stations", "", "How many keep it.", _users),
]
SHIFT = [
    typed(
        ("days",),
        "Days",
        "",
        "The days on which the shift starts, such as Mon-Fri or Sat, Sun.",
        "every day",
        read=read_days,
        write=_write_days,
        width=110,
    ),
    typed(("start",), "From", "", "A time of day, such as 06:00.", "00:00", read=_read_clock),
    typed(
        ("end",),
        "Until",
        "",
        "A shift that ends at or before its start runs into the next day.",
        "24:00",
        read=_read_clock,
    ),
    percentage("staffed_share", "Staffed", "Of each station's machines, rounded up.", "100"),
]
HOLIDAY = [
    typed(
        (),
        "Date or day",
        "",
        f"A date such as 2027-12-25, {_DAY_NUMBER}.",
        read=_read_moment,
        write=_write_moment,
        width=90,
    ),
    Field("Weekday", "", "The day of the week that it falls on.", _weekday_of),
]
DOWNTIME = [
    text("name", "Reason", "A name for your own use.", width=140),
    choice("station", "Station", "The one that closes.", "whole fab", _stations_with_machines, 150),
    number("machines", "Machines", "", "How many of the station's machines close.", "all"),
    typed(
        ("start",),
        "From (date or day)",
        "",
        f"A date such as 2027-01-04 or 2027-01-04 06:00, {_DAY_NUMBER}.",
        read=_read_moment,
        write=_write_moment,
        width=130,
    ),
    typed(
        ("end",),
        "Until (date or day)",
        "",
        f"The last day that it lasts, or a date and time, {_DAY_NUMBER}.",
        read=_read_moment,
        write=_write_moment,
        width=130,
    ),
]
