"""The keys of a study's tables, each described once, for a sheet's column or a form's line."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from engine.errors import KeyPath
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.fault_wording import plain_fault
from planner_gui.widgets.cell import Cell, fault_text
from planner_gui.wording import entry, localised, parse, parse_percent

Hint = str | Callable[[Tables, KeyPath], str]
"""What a blank stands for, perhaps depending on the table that holds it."""


@dataclass(frozen=True)
class Field:
    title: str
    unit: str
    tip: str
    cell: Callable[[Document, KeyPath], Cell]
    """Takes the path of the table that holds the key."""
    key: KeyPath = ()
    width: int = 0
    """The least, in a sheet. Columns that have one share the spare room."""

    @property
    def heading(self) -> str:
        return f"{self.title}\n({self.unit})" if self.unit else self.title


def best_field(fields: Sequence[Field], key: KeyPath) -> int | None:
    """Which of the fields shows a fault at this key best, if any shows it."""
    keys = [field.key for field in fields]
    if key and key in keys:
        return keys.index(key)
    return next((at for at, own in enumerate(keys) if own and own[:1] == key[:1]), None)


def typed(
    key: KeyPath,
    title: str,
    unit: str,
    tip: str,
    hint: Hint = "",
    *,
    read: Callable[[str], object] = parse,
    write: Callable[[object], str] = entry,
    width: int = 0,
) -> Field:
    """A value that is typed in. One that has a `width` is shown as text, and else as a number."""

    def cell(document: Document, owner: KeyPath) -> Cell:
        path = (*owner, *key)

        def commit(text: str) -> None:
            document.edit(f"change {title.lower()}", lambda t: edits.set_value(t, path, read(text)))

        text = write(edits.value_at(document.tables, path))
        blank = localised(hint) if isinstance(hint, str) else hint(document.tables, owner)
        return Cell(text, commit, (), fault_text(document, path), blank, is_number=not width)

    return Field(title, unit, tip, cell, key, width)


def number(key: str, title: str, unit: str, tip: str, hint: Hint = "") -> Field:
    return typed((key,), title, unit, tip, hint)


def text(key: str, title: str, tip: str, hint: Hint = "", width: int = 90) -> Field:
    return typed((key,), title, "", tip, hint, read=lambda t: t.strip() or None, width=width)


def percentage(key: str, title: str, tip: str, hint: str = "", unit: str = "%") -> Field:
    def read(text: str) -> object:
        value = parse_percent(text)
        return float(Decimal(repr(value)) / 100) if isinstance(value, int | float) else value

    def write(share: object) -> str:
        return entry(100.0 * share if isinstance(share, int | float) else share)

    return typed((key,), title, unit, tip, hint, read=read, write=write)


def choice(
    key: str,
    title: str,
    tip: str,
    blank: str,
    options: Mapping[str, object] | Callable[[Tables], Sequence[str]],
    width: int = 110,
) -> Field:
    """`options` are values by label, or names. `blank`, if given, leaves the key out."""

    def cell(document: Document, owner: KeyPath) -> Cell:
        path, tables = (*owner, key), document.tables
        values = {name: name for name in options(tables)} if callable(options) else options

        def commit(label: str) -> None:
            value = values.get(label)
            document.edit(f"change {title.lower()}", lambda t: edits.set_value(t, path, value))

        now = edits.value_at(tables, path)
        label = next((label for label, value in values.items() if value == now), "")
        choices = tuple(dict.fromkeys((blank, *values) if blank else values))
        return Cell(label, commit, choices, fault_text(document, path), blank, is_number=False)

    return Field(title, "", tip, cell, (key,), width)


def name(kind: str, tip: str, width: int = 130) -> Field:
    """A name that other tables refer to."""

    def cell(document: Document, owner: KeyPath) -> Cell:
        def commit(text: str) -> None:
            document.edit(f"rename {kind}", lambda t: edits.rename(t, kind, int(owner[-1]), text))

        path = (*owner, "name")
        shown = entry(edits.value_at(document.tables, path))
        return Cell(shown, commit, fault=fault_text(document, path), is_number=False)

    return Field(kind.capitalize(), "", tip, cell, ("name",), width)


def other_rules(words: Mapping[str, str]) -> Field:
    """Sums up the keys in `words` that a row has, and shows their faults. {} is the value."""

    def cell(document: Document, owner: KeyPath) -> Cell:
        table = edits.value_at(document.tables, owner)
        given = table if isinstance(table, dict) else {}
        used = [
            word.format(entry(given[key]))
            for key, word in words.items()
            if given.get(key, []) != []
        ]
        depth = len(owner)
        inside = (f for f in document.faults if f.path[:depth] == owner and f.path[depth:])
        if fault := next((f for f in inside if f.path[depth] in words), None):
            return Cell("See Details", fault=plain_fault(fault), is_number=False)
        return Cell(", ".join(dict.fromkeys(used)), is_number=False)

    return Field(
        "Other rules", "", "What is set under Details. A double-click opens them.", cell, width=180
    )


def only_if(applies: Callable[[Tables, KeyPath], object], field: Field) -> Field:
    """Where it does not apply, the field is shut, unless it has a fault to mend."""

    def cell(document: Document, owner: KeyPath) -> Cell:
        own = field.cell(document, owner)
        if own.fault or applies(document.tables, owner):
            return own
        return Cell(choices=own.choices[:1], is_number=own.is_number)

    return replace(field, cell=cell)
