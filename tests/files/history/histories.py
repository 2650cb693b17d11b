import datetime as dt

from engine.files.history import read_history
from engine.tables.form import Choices, Pasted

MONDAY = dt.date(2026, 1, 5)


def day(number):
    return MONDAY + dt.timedelta(number)


def read(rows, choices=None, **settings):
    """Rows are lists of cells, or one text with a bar between its lines."""
    lines = rows.split("|") if isinstance(rows, str) else [",".join(map(str, r)) for r in rows]
    return read_history(Pasted("\n".join(lines) + "\n"), Choices(**choices or {}), **settings)


def demand(rows, choices=None, **settings):
    history = read(rows, choices, **settings).history
    return {each.product: list(each.values) for each in history.series}


def said(result):
    return " ".join(result.report.sentences())
