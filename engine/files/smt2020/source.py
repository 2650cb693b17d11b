"""The model's folder, with the faults and the notes that gather as it is read."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from engine.disk import FilePath
from engine.errors import Fault, InputError
from engine.files.smt2020.row import Row
from engine.plurals import counted
from engine.tables.faults import capped
from engine.tables.form import Field, Form, Kind
from engine.tables.layout import Layout
from engine.tables.numbers import shown_decimal
from engine.tables.parsed import unwrapped
from engine.tables.reader import Book
from engine.tables.report import ABOVE, EMPTY

_COMMENTS = "IGNORE"
_LABELS = ("STN", "PARTGRP", "PARTFAM", "ORDER", "TRACE")
_MOST_NAMED_FILES = 10


class Source:
    def __init__(self, folder: FilePath) -> None:
        self.folder = Path(folder)
        try:
            entries = sorted(self.folder.iterdir())
        except FileNotFoundError:
            raise InputError("there is no such folder", folder) from None
        except NotADirectoryError:
            raise InputError("is a file; give the folder that holds part.txt", folder) from None
        except (OSError, ValueError) as error:
            raise InputError(f"cannot be read: {error}", folder) from None
        self._entries = [entry for entry in entries if not entry.name.startswith(".")]
        self._read: dict[Path, list[Row]] = {}
        self._faults: list[Fault] = []
        self._notes: Counter[tuple[str, str]] = Counter()

    def find(self, *names: str) -> Path | None:
        """The first of these files that is there, in any case."""
        for name in (PureWindowsPath(name).name for name in names):
            alike = [entry for entry in self._entries if entry.name.casefold() == name.casefold()]
            if alike:
                return min(alike, key=lambda entry: entry.name != name)
        return None

    def require(self, *files: tuple[str, ...]) -> None:
        """Each file goes by any of several names."""
        models = [entry.name for entry in self._entries if (entry / "part.txt").is_file()]
        if models and not self.find("part.txt"):
            cause = f"holds no part.txt; choose one of the folders in it: {', '.join(models)}"
            raise InputError(cause, self.folder)
        for names in files:
            if not self.find(*names):
                self._faults.append(Fault(" or ".join(names), "there is no such file"))
        self.stop_at_faults()

    def rows(self, name: str, *columns: str, repeated: str = "", without: str = "") -> list[Row]:
        """A file that must have `columns`. An empty cell in `repeated` means the one above.

        `without` says what follows if the file is not there.
        """
        path = self.find(name)
        if path is None:
            self.note(f"There is no {name}, so {without}")
            return []
        if path not in self._read:
            self._read[path] = []
            try:
                form = Form("table", tuple(Field(name, name, Kind.RAW) for name in columns))
                layout = Book(path).layout(form)
                self._read[path] = _rows(path, layout, columns, repeated)
                for row, reason in layout.skipped:
                    if reason not in (EMPTY, ABOVE):
                        self.note(f"Row {row} of {path.name} is left out, being {reason}")
            except InputError as error:
                for fault in error.faults:
                    place = ", ".join(filter(None, (path.name, fault.place)))
                    self._faults.append(Fault(place, fault.cause))
        return self._read[path]

    @contextmanager
    def checking(self) -> Iterator[None]:
        """Keep a row's fault, and go on to the next row."""
        try:
            yield
        except InputError as error:
            self._faults += error.faults

    @property
    def is_sound(self) -> bool:
        return not self._faults

    def stop_at_faults(self) -> None:
        """For use before tables that refer to earlier ones, whose faults they would only echo."""
        if self._faults:
            raise InputError(capped(list(dict.fromkeys(self._faults))), self.folder)

    def note(self, sentence: str, counted: str = "", count: int = 1) -> None:
        """Equal sentences become one, which ends with how many `counted` it applies to."""
        if count:
            self._notes[sentence, counted] += count

    def notes(self) -> tuple[str, ...]:
        """Those made so far, and those of all that was never read."""
        notes = self._notes + self._unread()
        return tuple(
            f"{sentence} ({counted(count, noun)})." if noun else f"{sentence}."
            for (sentence, noun), count in notes.items()
        )

    def _unread(self) -> Counter[tuple[str, str]]:
        notes: Counter[tuple[str, str]] = Counter()
        labels = set()
        for row in (row for rows in self._read.values() for row in rows):
            if not row.used:
                notes[f"Rows of {row.file} that nothing refers to are left out", "row"] += 1
                continue
            labels |= row.unread.intersection(_LABELS)
            for column in sorted(row.unread.difference(_LABELS)):
                notes[f"Values in column {column} of {row.file} are not modelled", "row"] += 1
        if labels:
            notes[f"The labels in {', '.join(sorted(labels))} are not kept", "column"] = len(labels)
        if others := [entry.name for entry in self._entries if entry not in self._read]:
            named = ", ".join(others[:_MOST_NAMED_FILES])
            named += " and more" * (len(others) > _MOST_NAMED_FILES)
            notes[f"Other files in the folder are not read: {named}", "file"] = len(others)
        return notes


def _rows(path: Path, layout: Layout, columns: tuple[str, ...], repeated: str) -> list[Row]:
    header = [name.upper().replace(" ", "") for name in layout.names]
    faults = [Fault("", f"has no column {name}") for name in columns if name not in header]
    for name, count in Counter(header).items():
        if count > 1 and name not in ("", _COMMENTS):
            faults.append(Fault("", f"has {count} columns named {name}"))
    if faults:
        raise InputError(faults)
    rows, above = [], ""
    body = layout.body
    decimal = shown_decimal(set(body.cells[:, [name != _COMMENTS for name in header]].ravel()))[0]
    for line, texts in zip(body.rows.tolist(), body.cells.tolist(), strict=True):
        cells = {
            name or f"{at + 1} (unnamed)": unwrapped(text)
            for at, (name, text) in enumerate(zip(header, texts, strict=True))
            if name != _COMMENTS
        }
        if any(cells.values()):
            if repeated in cells:
                above = cells[repeated] = cells[repeated] or above
            rows.append(Row(path.name, line, cells, decimal or "."))
    return rows
