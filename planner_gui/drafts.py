"""One state of the study as the planner typed it.

A draft shares every table that an edit left alone with the draft before it. Undo then costs little
memory, and only what was touched has to be checked again.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from pydantic import ValidationError

from engine.errors import Fault, KeyPath
from engine.study import Study
from engine.study.cross_checks import cross_check
from engine.study.fab_checks import check_fab
from engine.study.faults import faults_from, place_faults
from engine.study.fields import Record
from planner_gui.edits import Tables

_NESTED = (dict, list)


@dataclass(frozen=True, eq=False)
class Draft:
    """While it has faults, `study` is the last one that had none, made from `sound_tables`."""

    tables: Tables
    study: Study
    sound_tables: Tables
    faults: tuple[Fault, ...] = ()
    hashes: tuple[str | None, str | None] = (None, None)
    """Of the fab and of the score. A draft with faults has none, so nothing computed is current."""
    before_plans: Study | None = None
    """An earlier study that differs from this one in its plans alone."""

    @classmethod
    def of(cls, study: Study, tables: Tables) -> "Draft":
        return cls(tables, study, tables, hashes=(study.fab_hash(), study.score_hash()))

    def revised(self, tables: Tables) -> "Draft":
        """Makes the checks of `Study.from_dict`, except on the keys of untouched tables."""
        tables = _shared(tables, self.tables)
        found = list(cross_check(tables))
        try:
            study = Study.model_validate(_with_records(tables, self.sound_tables, self.study))
        except ValidationError as error:
            found = [*faults_from(error, Study), *found]
        if found := found or list(check_fab(study)):
            return Draft(tables, self.study, self.sound_tables, tuple(place_faults(found, tables)))
        return Draft.of(study, tables)

    def fault_at(self, path: KeyPath) -> Fault | None:
        """The fault of this key, or of the nearest table or list that holds it."""
        holders = (path[:length] for length in range(len(path), 0, -1))
        return next(filter(None, map(self._by_path.get, holders)), None) if self.faults else None

    @cached_property
    def _by_path(self) -> dict[KeyPath, Fault]:
        return {fault.path: fault for fault in reversed(self.faults)}


def copied(value: Any) -> Any:
    """As `copy.deepcopy` would, but several times faster."""
    if type(value) is dict:
        return {k: copied(v) if type(v) in _NESTED else v for k, v in value.items()}
    return [copied(item) for item in value] if type(value) is list else value


def _shared(new: Any, old: Any) -> Any:
    """`new`, made of `old`'s parts wherever they are equal."""
    if new == old:
        return old
    if isinstance(new, dict) and isinstance(old, dict):
        return {k: _shared(v, old.get(k)) if type(v) in _NESTED else v for k, v in new.items()}
    if not (isinstance(new, list) and isinstance(old, list)):
        return new
    # After an insertion or a removal, the later items line up from the end.
    tail, shortest = 0, min(len(new), len(old))
    while tail < shortest and new[-1 - tail] == old[-1 - tail]:
        tail += 1
    head = list(map(_shared, new[: shortest - tail], old))
    return head + new[len(head) : len(new) - tail] + old[len(old) - tail :]


def _with_records(new: Any, old: Any, made: Any) -> Any:
    """`new`, with the records `made` from `old` in place of the tables that the two share."""
    if isinstance(made, Record):
        if new is old:
            return made
        if isinstance(new, dict) and isinstance(old, dict):
            names = _field_names(type(made))
            return new | {
                key: _with_records(item, old.get(key), getattr(made, names[key]))
                for key, item in new.items()
                if type(item) in _NESTED and key in names
            }
    if isinstance(made, tuple) and isinstance(new, list) and isinstance(old, list) and made:
        if not isinstance(made[0], Record):
            return new
        known = dict(zip(map(id, old), made, strict=True))
        return [
            known.get(id(item))
            or (_with_records(item, old[at], made[at]) if at < len(old) else item)
            for at, item in enumerate(new)
        ]
    return new


@cache
def _field_names(kind: type[Record]) -> dict[str, str]:
    return {each.alias or name: name for name, each in kind.model_fields.items()}
