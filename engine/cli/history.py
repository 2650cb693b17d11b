"""A command's history: read as its options say, and described as JSON and as text."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from engine.cli.layout import bullets
from engine.cli.options.common import given
from engine.cli.tables import read_fields, read_paragraph, table_choices
from engine.files.history import ReadHistory, read_history
from engine.progress import Progress
from engine.tables.form import Source
from engine.tables.report import Report


def chosen_history(
    source: Source, options: Namespace, progress: Progress | None = None
) -> ReadHistory:
    settings = given(options, "shape", "period", "week_start", "gaps", "partial")
    return read_history(source, table_choices(options), progress=progress, **settings)


def history_fields(read: ReadHistory) -> dict[str, Any]:
    """To be merged into an answer's fields."""
    history = read.history
    starts = history.starts()
    described = {
        "shape": read.shape,
        "products": list(history.products),
        "periods": history.periods,
        "period": history.period.name if history.period else None,
        "period_days": history.period.days if history.period else None,
        "first_start": starts[0].isoformat() if starts else None,
        "last_start": starts[-1].isoformat() if starts else None,
        "filled": {
            each.product: [at + 1 for at, _ in each.filled]
            for each in history.series
            if each.filled
        },
        "notes": list(history.notes),
        "cautions": list(history.cautions),
    }
    return read_fields(_table_report(read)) | {"history": described}


def history_paragraphs(read: ReadHistory) -> list[str]:
    """The history's cautions are not among them: they belong with the answer's."""
    return [read_paragraph(_table_report(read)), bullets(read.history.notes)]


def _table_report(read: ReadHistory) -> Report:
    own = {*read.history.notes, *read.history.cautions}
    return replace(read.report, notes=tuple(note for note in read.report.notes if note not in own))
