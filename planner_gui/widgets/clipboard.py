"""Blocks of cells on the clipboard, in the form that spreadsheets use."""

import csv
import io
from collections.abc import Iterable

from PySide6.QtGui import QGuiApplication

from engine.errors import InputError
from planner_gui.regional import folded
from planner_gui.widgets.cell import Cell

_copied: list[str] = []


def copy_block(block: Iterable[Iterable[str]]) -> None:
    csv.writer(text := io.StringIO(), "excel-tab", lineterminator="\n").writerows(block)
    clipboard = QGuiApplication.clipboard()
    clipboard.setText(text.getvalue())
    _copied[:] = [clipboard.text()]


def holds_own_block() -> bool:
    """Whether the clipboard still has what the window copied, whose decimal mark is known."""
    return _copied == [QGuiApplication.clipboard().text()]


def pasted_block() -> list[list[str]]:
    text = io.StringIO(QGuiApplication.clipboard().text(), newline="")
    try:
        return [line or [""] for line in csv.reader(text, "excel-tab")]
    except csv.Error:
        raise InputError("The clipboard does not hold a table.") from None


def paste_into(cell: Cell, text: str, title: str) -> None:
    """Cells that cannot be edited are passed over, so that whole rows can be pasted back."""
    if cell.commit is None or text == cell.text:
        return
    if cell.choices and text not in cell.choices:
        wanted = text.strip() or cell.hint
        alike = [each for each in cell.choices if folded(each) == folded(wanted)]
        known = next((each for each in alike if each.casefold() == wanted.casefold()), None)
        if known is None and len(alike) == 1:
            known = alike[0]
        if known is None:
            raise InputError(f'"{text}" is not among the choices for {title}.')
        text = known
    cell.commit(text)
