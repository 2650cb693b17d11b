"""What a kind of table holds, and what a user may settle about one file."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from os import PathLike

from engine.disk import FilePath
from engine.errors import Fault, InputError

DATE_ORDERS = ("dmy", "mdy", "ymd")
DURATION_UNITS = ("seconds", "minutes", "hours", "days")


class Kind(Enum):
    TEXT = "text"
    NUMBER = "number"
    MOMENT = "moment"
    """A date, with or without a time."""
    DURATION = "duration"
    """Read as minutes."""
    RAW = "raw"
    """Trimmed text, which the caller may later ask for as any other kind."""


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    kind: Kind
    names: tuple[str, ...] = ()
    """Usual headers, matched loosely. Where a table has several, the first here counts."""
    required: bool = False
    """The column must be there. Its cells may still be empty."""
    unit: str | None = None
    """Of a duration's bare numbers, if neither header nor user names one. None: ask."""


@dataclass(frozen=True)
class Form:
    name: str
    fields: tuple[Field, ...]
    others: Kind | None = None
    """How to read the columns that belong to no field, as a wide table has them."""
    sheet_names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Choices:
    """What is None is decided from the file."""

    sheet: str | None = None
    header_row: int | None = None
    """Counted from 1. 0 says that there is no header."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """By a field's key: its header, or "" for none."""
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    duration_unit: str | None = None


@dataclass(frozen=True)
class Pasted:
    text: str


Source = FilePath | Pasted
NO_CHOICES = Choices()


def usual_names(text: str) -> tuple[str, ...]:
    """From one text, with commas between."""
    return tuple(filter(None, map(str.strip, text.split(","))))


def source_name(source: Source) -> str:
    return "the pasted text" if isinstance(source, Pasted) else str(source)


class Question(InputError):
    """The file can be read in several ways. Setting `choice` in `Choices` answers it.

    `options` pairs each possible value with what it would mean. `faults` holds the question alone;
    as text, the error also lists the answers as command-line options.
    """

    def __init__(
        self,
        cause: str,
        choice: str,
        options: Iterable[tuple[str, str]],
        column: str = "",
        file: str | PathLike[str] | None = None,
        part: str = "",
    ) -> None:
        place = ", ".join(filter(None, (part, column and f'column "{column}"')))
        super().__init__([Fault(place, cause)], file)
        self.cause, self.choice, self.column, self.part = cause, choice, column, part
        self.options = tuple(options)
        self.args = (cause, choice, self.options, column, self.file, part)

    def in_file(self, file: str | PathLike[str]) -> "Question":
        return Question(self.cause, self.choice, self.options, self.column, file, self.part)

    def within(self, part: str) -> "Question":
        """Names the sheet of a workbook, or the file of a folder."""
        return Question(self.cause, self.choice, self.options, self.column, self.file, part)

    def __str__(self) -> str:
        option = "--" + self.choice.replace("_", "-")
        answers = (
            f"{option} {value if value.isalnum() else f'{chr(34)}{value}{chr(34)}'} ({meaning})"
            for value, meaning in self.options
        )
        return f"{super().__str__()}; answer with {' or '.join(answers)}"
