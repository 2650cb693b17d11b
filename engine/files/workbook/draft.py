"""A study while tables are merged into it, which remembers where each value came from."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable
from typing import Any

from engine.errors import Fault, InputError, KeyPath
from engine.files.workbook.names import Names
from engine.plurals import listed
from engine.study import Study
from engine.study.fields import suggestion
from engine.tables.faults import capped

Record = dict[str, Any]
Origin = Callable[[KeyPath], str]
"""The place in a sheet of a key within some record."""

_MOST_NAMED = 8
_MOST_FAULTS = 50


class Draft:
    def __init__(self, tables: Record) -> None:
        self.tables = tables
        self.origins: dict[KeyPath, Origin] = {}
        self.step_numbers: dict[str, dict[float, int]] = {}
        """By product: the position, from 1, of each step's number in the table."""
        self._faults: list[Fault] = []
        self._notes: dict[str, dict[str, None]] = defaultdict(dict)
        self._names: dict[str, Names] = {}

    def records(self, kind: str) -> list[Record]:
        return self.tables.setdefault(kind, [])

    def names(self, kind: str) -> Names:
        if kind not in self._names:
            self._names[kind] = Names(record["name"] for record in self.records(kind))
        return self._names[kind]

    def find(self, kind: str, name: str) -> int | None:
        found = self.names(kind).find(name)
        if found is None:
            return None
        if found != name:
            self.note("Names matched in spite of case or spaces", f'"{name}" as "{found}"')
        return self.names(kind).positions[found]

    def add(self, kind: str, name: str) -> int:
        if (twin := self.names(kind).nearly(name)) is not None:
            self.note(
                "Kept apart, though their names are nearly the same", f'"{twin}" and "{name}"'
            )
        self.names(kind).add(name)
        self.records(kind).append({"name": name})
        return len(self.records(kind)) - 1

    def find_or_add(self, kind: str, name: str) -> int:
        found = self.find(kind, name)
        return self.add(kind, name) if found is None else found

    def define(self, kind: str, name: str, spellings: Container[str | None]) -> int:
        """The same, but names that one table spells in two ways are two things."""
        alike = self.names(kind).find(name)
        if alike in (name, None) or alike not in spellings:
            return self.find_or_add(kind, name)
        return self.add(kind, name)

    def require(self, kind: str, name: str, place: str) -> int | None:
        found = self.find(kind, name)
        if found is None and not name:
            self.fault(place, f"needs a {kind}'s name")
        elif found is None:
            few = len(self._faults) < _MOST_FAULTS
            hint = suggestion(name, self.names(kind).positions) if few else ""
            self.fault(place, f'there is no {kind} named "{name}"{hint}')
        return found

    def note(self, sentence: str, subject: str = "") -> None:
        """Notes that share a sentence become one, which lists their subjects."""
        self._notes[sentence].update({subject: None} if subject else {})

    def notes(self) -> tuple[str, ...]:
        return tuple(
            f"{sentence}: {listed(list(subjects), most=_MOST_NAMED)}."
            if subjects
            else f"{sentence}."
            for sentence, subjects in self._notes.items()
        )

    def fault(self, place: str, cause: str) -> None:
        self._faults.append(Fault(place, cause))

    def check(self) -> None:
        if self._faults:
            raise _refusal(self._faults)

    def study(self) -> Study:
        self.check()
        try:
            return Study.from_dict(self.tables)
        except InputError as error:
            raise _refusal(map(self._placed, error.faults)) from None

    def _placed(self, fault: Fault) -> Fault:
        for length in range(len(fault.path), 0, -1):
            if origin := self.origins.get(fault.path[:length]):
                return Fault(origin(fault.path[length:]), fault.cause, fault.path)
        return fault


def fixed(place: str) -> Origin:
    return lambda _: place


def _refusal(faults: Iterable[Fault]) -> InputError:
    distinct = list({(fault.place, fault.cause): fault for fault in faults}.values())
    return InputError(capped(distinct, most=_MOST_FAULTS))
