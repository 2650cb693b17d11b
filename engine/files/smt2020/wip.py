"""The lots in WIP.txt."""

import datetime as dt
from dataclasses import dataclass

from engine.files.smt2020.orders import LEAST_PRIORITY
from engine.files.smt2020.routes import Part
from engine.files.smt2020.row import Row, Traced
from engine.files.smt2020.source import Source

_COLUMNS = {"lot": "LOT", "step": "CURSTEP", "priority": "PRIOR", "due_days": "DUE"}


@dataclass(frozen=True)
class WipLot:
    row: Row
    part: str
    step: int
    priority: int | None
    wafers: int | None
    start: dt.datetime | None
    due: dt.datetime | None


def read_wip(source: Source, parts: dict[str, Part]) -> list[WipLot]:
    lots = []
    without = "the fab starts from a warm-up"
    for row in source.rows("WIP.txt", "PART", "CURSTEP", without=without):
        with source.checking():
            part = row.lookup("PART", parts, "a part in part.txt")
            if row.peek("HOTLOT").casefold() == "no":
                row.skip("HOTLOT")
            lot = WipLot(
                row,
                part.name,
                part.step_number(row, "CURSTEP"),
                priority=row.count("PRIOR", least=LEAST_PRIORITY) if row.peek("PRIOR") else None,
                wafers=row.count("PIECES", 0) or None,
                start=row.moment("START"),
                due=row.moment("DUE"),
            )
            lots.append(lot)
    return lots


def snapshot_lot(lot: WipLot, usual_priority: int, midnight: dt.datetime | None) -> Traced:
    if lot.due and not midnight:
        raise lot.row.fault("START", "is empty; DUE needs it")
    days = (lot.due - midnight) / dt.timedelta(days=1) if lot.due and midnight else None
    return Traced(
        lot.row,
        _COLUMNS,
        lot=lot.row.text("LOT") or None,
        product=lot.part,
        step=lot.step,
        priority=None if lot.priority == usual_priority else lot.priority,
        due_days=None if days is None else round(days, 5),
    )
