"""A WIP snapshot as a table, such as a fab's tracking system or a spreadsheet exports."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

from engine.disk import FilePath
from engine.errors import Fault, InputError
from engine.files.delimited import MOST_FAULTS, Table, capped, parse_number, read_table
from engine.files.snapshot_due import due_days_reader
from engine.study import Product, Study
from engine.study.fields import shown, suggestion

# Where a table has several columns of one kind, the name that comes first here counts.
_NAMES = {
    "lot": "lot lotid lotname lotnumber lotno lotnr batch batchid job jobid id",
    "product": "product productname part partname productid partid partnumber partno device item",
    "step": "curstep currentstep step stepnumber stepno stepnr stepname stepid nextstep "
    "operation currentoperation operationname operationnumber operationno oper op",
    "priority": "priority lotpriority prior prio",
    "due_days": "duedays dueindays daysuntildue daystodue duedate due duetime dueat deadline",
}
_REQUIRED = ("lot", "product", "step")
_KNOWN = {name for names in _NAMES.values() for name in names.split()}
_MOST_PRIORITY = 1_000_000


def read_snapshot(path: FilePath, study: Study) -> Study:
    """The study with the file's lots as its snapshot. Raises `InputError` with the faults found."""
    table = read_table(path, lambda name: _plain(name) in _KNOWN)
    try:
        lots = _Reader(table, study).lots()
        return Study.from_dict(study.to_dict() | {"snapshot": {"lots": lots}})
    except InputError as error:
        raise InputError(capped(error.faults), path) from None


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _columns(header: list[str]) -> dict[str, int]:
    """By key of a snapshot's lot: its place in a row."""
    plain = [_plain(name) for name in header]
    columns, faults = {}, []
    for key, names in _NAMES.items():
        name = next((name for name in names.split() if name in plain), None)
        if name is None:
            if key in _REQUIRED:
                found = shown(", ".join(header))
                faults.append(Fault("", f'has no column named "{key}"; its header reads {found}'))
        elif plain.count(name) > 1:
            faults.append(
                Fault("", f"has several columns named {shown(header[plain.index(name)])}")
            )
        else:
            columns[key] = plain.index(name)
    if faults:
        raise InputError(faults)
    return columns


class _Reader:
    def __init__(self, table: Table, study: Study) -> None:
        self.table, self.columns = table, _columns(table.header)
        self.products = {product.name: product for product in study.products}
        self.steps = {product.name: _steps_by_name(product) for product in study.products}
        self.due_days = due_days_reader(table, self.columns.get("due_days"), study.horizon)
        self.faults: list[Fault] = []

    def lots(self) -> list[dict[str, Any]]:
        if not self.table.rows:
            raise InputError("has a header, but no lots")
        lots, lines = [], dict[str, int]()
        for line, cells in self.table.rows:
            if any(cells[len(self.table.header) :]):
                cause = "has more cells than the header; put quotes around a cell that holds a "
                self.faults.append(Fault(f"row {line}", cause + shown(self.table.delimiter)))
                continue
            name = cells[self.columns["lot"]]
            if name and lines.setdefault(name, line) != line:
                self._blame(line, "lot", f"{shown(name)} is in row {lines[name]} too")
            lots.append(self._lot(line, cells))
        if self.faults:
            raise InputError(self.faults)
        return lots

    def _lot(self, line: int, cells: list[str]) -> dict[str, Any]:
        def read(key: str, parse: Callable[[str], Any]) -> Any:
            if key in self.columns and (text := cells[self.columns[key]]):
                try:
                    return parse(text)
                except ValueError as error:
                    self._blame(line, key, str(error))
            elif key in ("product", "step"):
                self._blame(line, key, "is empty")
            return None

        lot = {"lot": read("lot", str)}
        if product := read("product", self._product):
            lot["product"] = product.name
            lot["step"] = read("step", lambda text: self._step(text, product))
            lot["priority"] = read("priority", lambda text: _priority(text, product))
        lot["due_days"] = read("due_days", self.due_days)
        return {key: value for key, value in lot.items() if value is not None}

    def _blame(self, line: int, key: str, cause: str) -> None:
        self.faults.append(Fault(f"row {line}, {self.table.header[self.columns[key]]}", cause))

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
            if _plain(self.table.header[self.columns["step"]]).endswith(("number", "no", "nr")):
                return number
            if not _plain(self.table.header[self.columns["step"]]).endswith("name"):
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
    with suppress(ValueError):
        if (value := parse_number(text)).is_integer():
            return int(value)
    return None


def _priority(text: str, product: Product) -> int | None:
    """None for the product's own. The name of an entry in `hot_lots` stands for its priority."""
    priority = _whole(text)
    if priority is None:
        hot = {each.name: each.priority for each in product.hot_lots if each.name}
        priority = next((hot[name] for name in _matches(text, hot)), None)
    if priority is None or abs(priority) > _MOST_PRIORITY:
        raise ValueError(f"must be a whole number of at most a million, not {shown(text)}")
    return None if priority == product.priority else priority
