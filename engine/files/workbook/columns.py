"""What a sheet and a column are. Reading and writing both go by these."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from engine.errors import KeyPath
from engine.study.distribution import FAMILIES
from engine.tables.form import usual_names


class Cell(Enum):
    NAME = auto()
    WORD = auto()  # one of the column's choices
    WORDS = auto()  # several of them, in order
    FLAG = auto()
    NUMBER = auto()
    MINUTES = auto()
    DAYS = auto()
    HOURS = auto()
    DAILY = auto()  # money a day
    SHARE = auto()  # usually near 0
    LARGE_SHARE = auto()  # usually near 1
    WEEKDAYS = auto()
    CLOCK = auto()
    WHEN = auto()  # a date, perhaps with a time, or a day's number
    COUNT_OR_AUTO = auto()


@dataclass(frozen=True)
class Column:
    path: KeyPath
    """Within the record that a row stands for."""
    header: str
    cell: Cell
    names: str = ""
    """Other usual headers, with commas between."""
    usual: bool = False
    """Written even where no row has a value."""
    required: bool = False
    default: Any = None
    """Written for a key that the study leaves out."""
    choices: tuple[str, ...] = ()
    refers: str = ""
    """The kind of table whose name it holds."""
    derived: bool = False
    """No key of the study: it is read, and turned into others."""

    @property
    def key(self) -> str:
        """Of its field, as reports and options name it."""
        if self.path == OWNER:
            return self.refers
        if self.path[0] == "batch":
            return "most_batch" if self.path[1] else "least_batch"
        return "_".join(map(str, self.path))


@dataclass(frozen=True)
class Sheet:
    name: str
    place: tuple[str, ...]
    """Its list in a study file: ("station",), or ("station", "setups") for one in each station."""
    about: str
    columns: tuple[Column, ...] = ()
    names: str = ""

    @property
    def owner(self) -> Column | None:
        """The column that says whose list a row is in."""
        return next((each for each in self.columns if each.path == OWNER), None)

    def column(self, *path: str | int) -> Column:
        return next(each for each in self.columns if each.path == path)


OWNER = ("owner",)


def owner(kind: str, names: str = "", *, required: bool = True) -> Column:
    return Column(OWNER, kind.title(), Cell.NAME, names, True, required, refers=kind)


def distribution(key: str, title: str, names: str = "", usual: bool = False) -> tuple[Column, ...]:
    """The columns of a random time. A sheet's main one may have bare headers, such as "SD"."""

    def spelt(*words: str) -> str:
        stems = (title, *usual_names(names)[:4])
        pairs = [f"{stem} {word}, {word} {stem}" for stem in stems for word in words]
        return ", ".join([*pairs, *(words if key in ("process_minutes", "minutes") else ())])

    spread = spelt("sd", "std", "std dev", "stdev", "standard deviation", "deviation", "sigma")
    shape = spelt("distribution", "dist")
    mean = f"{title}, {names}, {spelt('mean', 'average', 'avg')}"
    return (
        Column((key, "mean"), f"{title} (minutes)", Cell.MINUTES, mean, usual),
        Column((key, "sd"), f"{title} SD (minutes)", Cell.MINUTES, spread, usual),
        Column((key, "dist"), f"{title} distribution", Cell.WORD, shape, usual, choices=FAMILIES),
        Column((key, "cv"), f"{title} CV", Cell.NUMBER, spelt("cv"), derived=True),
    )


def value_at(record: Any, path: KeyPath) -> Any:
    for key in path:
        if isinstance(record, list) and isinstance(key, int) and key < len(record):
            record = record[key]
        elif isinstance(record, dict):
            record = record.get(key)
        else:
            return None
    return record
