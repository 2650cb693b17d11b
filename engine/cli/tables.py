"""A command's table options as choices, and what was read as JSON and as text."""

from argparse import Namespace
from dataclasses import fields
from typing import Any

from engine.cli.layout import prose
from engine.tables.form import Choices
from engine.tables.report import Report


def table_choices(options: Namespace) -> Choices:
    names = [each.name for each in fields(Choices) if each.name != "columns"]
    given = {name: getattr(options, name, None) for name in names}
    return Choices(columns=dict(getattr(options, "column", None) or ()), **given)


def read_fields(report: Report) -> dict[str, Any]:
    """To be merged into an answer's fields."""
    read = {
        "source": report.source,
        "sheet": report.sheet,
        "rows_read": report.rows_read,
        "columns": {key: column._asdict() for key, column in report.columns.items()},
        "skipped": [each._asdict() for each in report.skipped],
        "notes": list(report.notes),
    }
    return {"read": read}


def read_paragraph(report: Report) -> str:
    return prose(*report.sentences())
