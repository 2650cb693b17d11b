"""A log as arrays."""

from dataclasses import dataclass, fields

import numpy as np

from engine.shopfloor.scans.times import Cleaning
from engine.tables.report import Report


@dataclass(frozen=True)
class Visits:
    """Names are numbered. Times are minutes from a Monday's midnight, and NaN where missing."""

    row: np.ndarray
    lot: np.ndarray
    product: np.ndarray
    station: np.ndarray
    operation: np.ndarray
    quantity: np.ndarray
    start: np.ndarray
    """The arrival scan, or the start of work."""
    end: np.ndarray

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, which: np.ndarray) -> "Visits":
        return Visits(*(getattr(self, field.name)[which] for field in fields(self)))


@dataclass(frozen=True)
class Log:
    products: tuple[str, ...]
    stations: tuple[str, ...]
    reported: bool
    """Whether it gives the start of work. Otherwise a visit includes its wait."""
    has_lots: bool
    spells: Visits
    """Sound rows, by lot and time. One lot's spells in one operation never overlap."""
    visit: np.ndarray
    """By spell: the number of its visit, since one operation may be reported in several."""
    lost: Visits
    """Visits that took a machine's time, but whose own times are missing or impossible."""
    cleaned: tuple[Cleaning, ...]
    report: Report


def groups(codes: np.ndarray, count: int) -> list[np.ndarray]:
    """The positions of each code, in order."""
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.searchsorted(codes[order], np.arange(1, count)))


def run_starts(*keys: np.ndarray) -> np.ndarray:
    """Marks each item that differs in some key from the one before it."""
    starts = np.ones(len(keys[0]), bool)
    starts[1:] = np.any([key[1:] != key[:-1] for key in keys], axis=0)
    return starts
