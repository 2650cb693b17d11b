"""What an import read, and what it skipped."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import NamedTuple

from engine.plurals import counted, listed

EMPTY, ABOVE = "empty", "above the table"

_MOST_RUNS = 12


class Skipped(NamedTuple):
    row: int
    reason: str


class Column(NamedTuple):
    header: str
    format: str


@dataclass(frozen=True)
class Report:
    source: str
    sheet: str | None = None
    rows_read: int = 0
    columns: Mapping[str, Column] = field(default_factory=dict)
    skipped: tuple[Skipped, ...] = ()
    notes: tuple[str, ...] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    """By key: what the planner calls the field."""

    def skipping(self, rows: Iterable[int], reason: str) -> "Report":
        """For a caller that drops more rows, given by their numbers in the file."""
        known = {each.row for each in self.skipped}
        more = [Skipped(row, reason) for row in set(map(int, rows)) - known]
        skipped = tuple(sorted([*self.skipped, *more]))
        return replace(self, rows_read=self.rows_read - len(more), skipped=skipped)

    def noting(self, *notes: str) -> "Report":
        return replace(self, notes=(*self.notes, *notes))

    def sentences(self) -> list[str]:
        sheet = f', sheet "{self.sheet}"' if self.sheet else ""
        rows = counted(self.rows_read, "row")
        said = [f"Read {rows} from {PurePath(self.source).name}{sheet}."]
        if self.columns:
            columns = [
                _described(self.labels.get(key, key), column)
                for key, column in self.columns.items()
            ]
            said.append(f"Columns: {listed(columns, '; ')}.")
        by_reason = defaultdict(list)
        for row, reason in self.skipped:
            by_reason[reason].append(row)
        said += [f"Skipped {named_rows(rows)}: {reason}." for reason, rows in by_reason.items()]
        return [*said, *self.notes]


def named_rows(rows: Iterable[int]) -> str:
    """Rising row numbers as "rows 1 to 3, 9"."""
    runs: list[list[int]] = []
    for row in rows:
        if runs and runs[-1][1] == row - 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    count = sum(last - first + 1 for first, last in runs)
    named = ", ".join(str(a) if a == b else f"{a} to {b}" for a, b in runs[:_MOST_RUNS])
    if len(runs) > _MOST_RUNS:
        return f"{count:,} rows ({named} and more)"
    return f"row{'s' * (count != 1)} {named}"


def _described(label: str, column: Column) -> str:
    name = label.replace("_", " ")
    same = name.casefold() == column.header.replace("_", " ").casefold()
    return f'"{column.header}"{"" if same else f" as {name}"} ({column.format})'
