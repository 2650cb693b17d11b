"""Dates as the region writes them. The study keeps them year first, as in 2027-12-25."""

import datetime as dt
import re

from PySide6.QtCore import QLocale

from engine.study.fields import WEEKDAYS
from planner_gui.regional import region

_SHORT = QLocale.FormatType.ShortFormat
_YEAR_FIRST = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})((?:[ T].*)?)")
_THREE_PARTS = re.compile(r"([0-9]+)[./-] ?([0-9]+)[./-] ?([0-9]+)\.?((?: +[0-9]+:.*)?)")


def day_and_month(day: dt.date) -> str:
    """With the month's short name, which cannot be mistaken for the day."""
    locale = region().locale
    month, form = locale.monthName(day.month, _SHORT), locale.dateFormat().replace("dddd", "")
    if not region().is_neutral and form.find("M") < form.find("d"):
        return f"{month} {day.day}"
    return f"{day.day}{'.' if 'd.' in form else ''} {month}"


def with_year(day: dt.date) -> str:
    return f"{day_and_month(day)} {day.year}"


def weekday_name(day: dt.date) -> str:
    if region().is_neutral:
        return WEEKDAYS[day.weekday()]
    return region().locale.dayName(day.isoweekday(), _SHORT)


def date_form() -> str:
    """How a date is typed, such as DD.MM.YYYY."""
    form = region().locale.dateFormat(_SHORT)
    mark = re.search(r"[./-]", form)
    if region().is_neutral or not mark or form.startswith("y"):
        return "YYYY-MM-DD"
    return mark[0].join(("DD", "MM", "YYYY") if form.startswith("d") else ("MM", "DD", "YYYY"))


def date_entry(plain: str) -> str:
    """A study's date, perhaps with a time, as its field shows it. Other text stays as it is."""
    if not (found := _YEAR_FIRST.fullmatch(plain)):
        return plain
    year, month, day, time = found.groups()
    return date_form().replace("YYYY", year).replace("MM", month).replace("DD", day) + time


def plain_date(typed: str) -> str:
    """Undoes `date_entry`. Year first is always understood, and a year needs all four digits."""
    if not (found := _THREE_PARTS.fullmatch(typed := typed.strip())):
        return typed
    order = ["YYYY", "MM", "DD"] if len(found[1]) == 4 else re.findall("[A-Z]+", date_form())
    parts = dict(zip(order, found.groups(), strict=False))
    try:
        day = dt.date(int(parts["YYYY"]), int(parts["MM"]), int(parts["DD"]))
    except (ValueError, OverflowError):
        return typed
    return day.isoformat() + found[4] if len(parts["YYYY"]) == 4 else typed
