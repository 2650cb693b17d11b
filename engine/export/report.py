"""What an export holds, whatever its format."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from engine.estimate import Estimate

Cell = str | float | dt.date | None

# Okabe and Ito's colours, which survive colour blindness.
BLUE, SKY, ORANGE, GREEN, RED = "#0072B2", "#86C5EC", "#E69F00", "#007A59", "#C44E00"
INK, MUTED, RULE, PAPER = "#1C2430", "#5A6675", "#D9DFE7", "#FFFFFF"


class Unit(Enum):
    TEXT = auto()
    DATE = auto()
    COUNT = auto()
    LOTS = auto()
    MONEY = auto()
    SHARE = auto()

    def written(self, value: float) -> str:
        if self is Unit.SHARE:
            return f"{value:,.1%}"
        if self is Unit.MONEY:
            return f"{'-' * (value < 0)}${abs(value):,.{2 if 0 < abs(value) < 100 else 0}f}"
        return f"{round(value, 2) + 0.0:,.2f}".rstrip("0").removesuffix(".")


class Column(NamedTuple):
    heading: str
    unit: Unit = Unit.TEXT


@dataclass(frozen=True)
class Table:
    name: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    keys: int = 1
    """How many of the first columns say what a row is about."""

    def position(self, heading: str) -> int:
        return [column.heading for column in self.columns].index(heading)

    def cells(self, heading: str, rows: range | None = None) -> list[Cell]:
        at = self.position(heading)
        return [self.rows[row][at] for row in rows or range(len(self.rows))]

    def numbers(self, heading: str, rows: range | None = None) -> np.ndarray:
        """NaN where a cell is empty."""
        return np.array(self.cells(heading, rows), dtype=float)


class Mark(Enum):
    BARS = auto()
    STEPS = auto()
    LINE = auto()
    DOTS = auto()
    DIAMOND = auto()


class Series(NamedTuple):
    name: str
    column: str
    mark: Mark
    colour: str
    rows: range | None = None
    band: tuple[str, str] | None = None
    """The columns that bound it."""


class Shape(Enum):
    PERIODS = auto()
    RANKING = auto()
    CURVES = auto()


@dataclass(frozen=True)
class Chart:
    """Drawn from a table, so that a workbook's chart can point at its cells."""

    name: str
    title: str
    shape: Shape
    table: Table
    along: str
    """The column that places each row: a category, or a number for curves."""
    axis: Column
    series: Sequence[Series]
    horizon: float | None = None
    """The day on which the plan ends, for curves over time."""


class Figure(NamedTuple):
    name: str
    unit: Unit
    value: Estimate | float


@dataclass(frozen=True)
class Report:
    study: str
    plan: str
    span: str
    source: str
    """Where the figures come from, as a sentence."""
    model: str
    figures: Sequence[Figure]
    risk: Sequence[Figure]
    risk_notes: Sequence[str]
    tables: dict[str, Table]
    charts: dict[str, Chart]
    notes: Sequence[str]
    left_out: Sequence[str]
    cautions: Sequence[str]
    """Every format shows these with its figures."""

    @property
    def title(self) -> str:
        return f'Plan "{self.plan}" for "{self.study}"'

    @property
    def remarks(self) -> list[str]:
        return [self.span, self.source, *self.notes, *self.risk_notes, *self.left_out]


def interval(value: Estimate | float) -> tuple[float, float | None, float | None]:
    """A figure and its 95% interval, if it has one."""
    return (
        (value.value, value.low, value.high) if isinstance(value, Estimate) else (value, None, None)
    )
