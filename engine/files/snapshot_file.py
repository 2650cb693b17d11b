"""A WIP snapshot as a table, such as a fab's tracking system or a spreadsheet exports."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from engine.errors import Fault, InputError
from engine.files.snapshot_due import due_days, is_autosched
from engine.files.snapshot_form import SNAPSHOT_FORM
from engine.progress import Progress
from engine.study import Product, Study
from engine.study.fields import shown, suggestion
from engine.tables.faults import MOST_FAULTS, capped
from engine.tables.form import NO_CHOICES, Choices, Question, Source, source_name
from engine.tables.mapping import plain
from engine.tables.numbers import number as read_number
from engine.tables.reader import read_table
from engine.tables.report import Report
from engine.tables.table import Table

_MOST_PRIORITY = 1_000_000


@dataclass(frozen=True)
class ImportedSnapshot:
    study: Study
    report: Report


def read_snapshot(source: Source, study: Study, choices: Choices = NO_CHOICES) -> Study:
    """The study with the table's lots as its snapshot. Raises `InputError` with the faults."""
    return import_snapshot(source, study, choices).study


def import_snapshot(
    source: Source, study: Study, choices: Choices = NO_CHOICES, progress: Progress | None = None
) -> ImportedSnapshot:
    """As `read_snapshot`, with the report of what was read and skipped."""
    table = read_table(source, SNAPSHOT_FORM, choices, progress)
    try:
        lots = _Reader(table, study).lots()
        study = Study.from_dict(study.to_dict() | {"snapshot": {"lots": lots}})
    except Question as question:
        if question.choice == "date_order" and is_autosched(table):
            return import_snapshot(source, study, replace(choices, date_order="mdy"), progress)
        raise
    except InputError as error:
        raise InputError(capped(error.faults), source_name(source)) from None
    return ImportedSnapshot(study, table.report)


class _Reader:
    def __init__(self, table: Table, study: Study) -> None:
        self.table, self.horizon = table, study.horizon
        self.texts = {key: table.texts(key) for key in ("lot", "product", "step", "priority")}
        self.products = {product.name: product for product in study.products}
        self.steps = {product.name: _steps_by_name(product) for product in study.products}
        self.faults: list[Fault] = []

    def lots(self) -> list[dict[str, Any]]:
        if not len(self.table):
            raise InputError("has a header, but no lots")
        lots, firsts = [], dict[str, int]()
        for index, due in enumerate(due_days(self.table, self.horizon)):
            name = self.texts["lot"][index]
            if name and firsts.setdefault(name, index) != index:
                row = self.table.rows[firsts[name]]
                self._blame(index, "lot", f"{shown(name)} is in row {row} too")
            lot = self._lot(index) | {"due_days": due}
            lots.append({key: value for key, value in lot.items() if value is not None})
        if self.faults:
            raise InputError(self.faults)
        return lots

    def _lot(self, index: int) -> dict[str, Any]:
        def read(key: str, parse: Callable[[str], Any]) -> Any:
            if text := self.texts[key][index]:
                try:
                    return parse(text)
                except ValueError as error:
                    self._blame(index, key, str(error))
            elif key in ("product", "step"):
                self._blame(index, key, "is empty")
            return None

        lot = {"lot": read("lot", str)}
        if product := read("product", self._product):
            lot["product"] = product.name
            lot["step"] = read("step", lambda text: self._step(text, product))
            lot["priority"] = read("priority", lambda text: _priority(text, product))
        return lot

    def _blame(self, index: int, key: str, cause: str) -> None:
        self.faults.append(Fault(self.table.place(index, key), cause))

    def _hint(self, text: str, known: Iterable[str]) -> str:
        """Hints are slow to find, and later faults are only counted."""
        return suggestion(text, known) if len(self.faults) <= MOST_FAULTS else ""

    def _product(self, text: str) -> Product:
        names = _matches(text, self.products)
        if len(names) != 1:
            hint = self._hint(text, self.products)
            raise ValueError(f"there is no product named {shown(text)}{hint}")
        return self.products[names[0]]

    def _step(self, text: str, product: Product) -> int:
        steps, route = self.steps[product.name], f"the route of {shown(product.name)}"
        number = _whole(text)
        names = _matches(text, steps) if number is None or text in steps else []
        named = [each for name in names for each in steps[name]]
        if number is not None and 1 <= number <= len(product.route):
            if not named or number in named:
                return number
            if plain(self.table.header("step")).endswith(("number", "no", "nr")):
                return number
            if not plain(self.table.header("step")).endswith("name"):
                raise ValueError(
                    f"{shown(text)} is a step's number, and also the name of step {named[0]}; "
                    'call the column "step number" or "step name"'
                )
        if len(named) == 1:
            return named[0]
        if named:
            raise ValueError(f"{route} has {len(named)} steps named {shown(text)}; give its number")
        if number is not None:
            raise ValueError(f"{route} has steps 1 to {len(product.route)}, not {shown(text)}")
        raise ValueError(f"{route} has no step named {shown(text)}{self._hint(text, steps)}")


def _steps_by_name(product: Product) -> dict[str, list[int]]:
    """A step with no name goes by its station's."""
    numbers = defaultdict(list)
    for number, step in enumerate(product.route, start=1):
        numbers[step.name or step.station].append(number)
    return dict(numbers)


def _matches(text: str, names: Mapping[str, object]) -> list[str]:
    if text in names:
        return [text]
    folded = _folded(text)
    return [name for name in names if _folded(name) == folded]


def _folded(name: str) -> str:
    """Systems differ in how they store an accent."""
    return unicodedata.normalize("NFKC", name).strip().casefold()


def _whole(text: str) -> int | None:
    """1,200 can only be whole with a thousands mark, whereas 3.000 is in doubt."""
    wholes = {value for mark in ".," if (value := read_number(text, mark)).is_integer()}
    return int(wholes.pop()) if len(wholes) == 1 else None


def _priority(text: str, product: Product) -> int | None:
    """None for the product's own. The name of an entry in `hot_lots` stands for its priority."""
    priority = _whole(text)
    if priority is None:
        hot = {each.name: each.priority for each in product.hot_lots if each.name}
        priority = next((hot[name] for name in _matches(text, hot)), None)
    if priority is None or abs(priority) > _MOST_PRIORITY:
        raise ValueError(f"must be a whole number of at most a million, not {shown(text)}")
    return None if priority == product.priority else priority
