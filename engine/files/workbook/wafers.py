"""Columns that go by the wafer, where a study goes by the lot."""

import math

from engine.files.workbook.columns import Cell, Column, value_at
from engine.files.workbook.draft import Draft, Record
from engine.study import Product


def lot_size(product: Record) -> float:
    return product.get("wafers_per_lot") or Product.model_fields["wafers_per_lot"].default


def from_wafers(rows: list[Record], column: Column, header: str, draft: Draft) -> None:
    """Convert a column whose header speaks of wafers."""
    for row in rows:
        if (value := value_at(row, column.path)) is None:
            continue
        if column.path == ("process_minutes", "mean"):
            row.setdefault("per", "wafer")
            draft.note(f'The times under "{header}" are for each wafer')
        elif "(lots" in column.header or "(per lot" in column.header:
            size = _size_for(row, column, draft)
            draft.note(f'"{header}" is turned into lots', f"{size:g} wafers each")
            value = value * size if column.cell is Cell.DAILY else value / size
            if column.path[0] == "batch":
                least = column.path[1] == 0
                row["batch"][column.path[1]] = math.ceil(value) if least else math.floor(value)
            else:
                row[str(column.path[0])] = value


def _size_for(row: Record, column: Column, draft: Draft) -> float:
    """A product's own. A station serves all products, and must hold the largest lots."""
    products = draft.records("product")
    if column.path[0] in ("batch", "least_run"):
        return max(map(lot_size, products), default=lot_size({}))
    at = draft.find("product", row.get("name", ""))
    return lot_size(row if at is None else products[at] | row)
