"""What a user may settle about a history, and what the reader says back."""

from dataclasses import dataclass, field

from engine.demand.period import Period
from engine.errors import InputError
from engine.study.fields import WEEKDAYS, one_of, weekday

SHAPES = {
    "columns": "a column per product",
    "rows": "a row per product, with periods across",
    "orders": "one row per order",
}
GAPS = ("fill", "zero")
PARTIAL = ("keep", "drop")


@dataclass(frozen=True)
class Settings:
    """What is None is decided from the table."""

    shape: str | None
    period: Period | None
    week_start: int
    gaps: str | None
    partial: str | None

    @classmethod
    def checked(
        cls,
        shape: str | None,
        period: Period | str | float | None,
        week_start: str,
        gaps: str | None,
        partial: str | None,
    ) -> "Settings":
        try:
            for value, known in ((shape, SHAPES), (gaps, GAPS), (partial, PARTIAL)):
                if value is not None:
                    one_of(*known)(value)
            first_day = WEEKDAYS.index(weekday(week_start))
        except ValueError as error:
            raise InputError(str(error)) from None
        return cls(shape, None if period is None else Period.of(period), first_day, gaps, partial)


@dataclass
class Account:
    """Grows as a history is read."""

    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    skipped: list[tuple[list[int], str]] = field(default_factory=list)
    """Rows of the file, and why they were not used."""
