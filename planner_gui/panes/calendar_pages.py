"""When machines are closed by plan: calendars with their shifts and holidays, and downtime."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress

from PySide6.QtWidgets import QWidget

from engine.errors import KeyPath
from engine.study.fields import WEEKDAYS, calendar_date
from planner_gui import edits, fab_edits
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.panes import calendar_fields as fields
from planner_gui.widgets.basics import button, column, holder, row, tip
from planner_gui.widgets.list_sheet import ListSheet
from planner_gui.widgets.list_tools import ListTools
from planner_gui.widgets.pages import FieldForm, Page

_HORIZON = ("horizon",)


class _CalendarSheet(ListSheet):
    def __init__(self, document: Document) -> None:
        super().__init__(
            document,
            "calendar",
            fields.CALENDAR,
            lambda: ("calendar",),
            lambda _: {
                "name": edits.numbered("Calendar", edits.names(document.tables, "calendar"))
            },
            "No calendars, so every station works round the clock.",
        )

    def refresh(self) -> None:
        super().refresh()
        if self.chosen is None and self.count and not self.order.search:
            self.choose(0)

    def delete(self, tables: Tables, item: int) -> None:
        fab_edits.remove_calendar(tables, item)


class CalendarsPage(Page):
    def __init__(self, document: Document) -> None:
        self._document, self.calendars = document, _CalendarSheet(document)
        weekdays = {"start": "06:00", "end": "22:00"}
        self.shifts = ListSheet(
            document,
            "shift",
            fields.SHIFT,
            self._of_calendar("shifts"),
            lambda _: {"days": list(WEEKDAYS[:5]), **weekdays},
            "With no shifts, a calendar is open round the clock except on its holidays.",
        )
        self.holidays = ListSheet(
            document,
            "holiday",
            fields.HOLIDAY,
            self._of_calendar("holidays"),
            self._next_holiday,
            "No holidays. Add them here, or paste a column of dates.",
        )
        self.shifts.without_list = "Add a calendar to give it shifts."
        self.holidays.without_list = "Add a calendar to give it holidays."
        self.everywhere_button = button("Use at every station", self._use_everywhere)
        self.everywhere_button.setToolTip(tip("For a single station, see Stations, Details."))
        self.calendar_tools = ListTools(self.calendars, title="Calendars")
        self.shift_tools = ListTools(self.shifts, title="Shifts")
        self.holiday_tools = ListTools(self.holidays, title="Holidays")
        self.start = [
            FieldForm(document, [field], lambda: _HORIZON)
            for field in (fields.START_DATE, fields.START_WEEKDAY, fields.START_HOUR)
        ]
        lists = row(
            (column(self.calendar_tools, self.calendars, self.everywhere_button), 3),
            (column(self.shift_tools, self.shifts), 5),
            (column(self.holiday_tools, self.holidays), 4),
        )
        lists.setSpacing(20)
        super().__init__(
            column(_start_line(*self.start), (lists, 1)),
            [self.calendars, self.shifts, self.holidays, *self.start],
        )
        self.calendars.changed.connect(self._follow_choice)

    def _of_calendar(self, key: str) -> Callable[[], KeyPath | None]:
        return lambda: (*path, key) if (path := self.calendars.chosen_path) else None

    def _follow_choice(self) -> None:
        self.shifts.refresh()
        self.holidays.refresh()
        self.everywhere_button.setEnabled(self.calendars.chosen is not None)

    def _next_holiday(self, others: list) -> object:
        """The day after the last one, or the horizon's first."""
        if others and isinstance(others[-1], int):
            return others[-1] + 1
        with suppress(ValueError, IndexError):
            return calendar_date(others[-1]) + dt.timedelta(days=1)
        return self._document.study.horizon.start_date or 0

    def _use_everywhere(self) -> None:
        if (index := self.calendars.chosen) is not None:
            self._document.edit(
                "use calendar everywhere", lambda t: fab_edits.use_calendar_everywhere(t, index)
            )


class DowntimePage(Page):
    def __init__(self, document: Document) -> None:
        def first_day(others: list) -> Tables:
            date = document.study.horizon.start_date
            return {"start": date or 0, "end": date or 1}

        self.spells = ListSheet(
            document,
            "downtime",
            fields.DOWNTIME,
            lambda: ("downtime",),
            first_day,
            "No planned downtime. It closes some machines, a station or the whole fab for a time.",
        )
        self.start = FieldForm(document, [fields.START_DATE], lambda: _HORIZON)
        body = column(_start_line(self.start), (self.spells, 1))
        super().__init__(body, [self.spells, self.start], ListTools(self.spells))


def _start_line(date: FieldForm, *others: FieldForm) -> QWidget:
    date.setFixedWidth(320)
    for form in others:
        form.setFixedWidth(180)
    line = row(date, *others, None)
    line.setSpacing(20)
    return holder(line)
