"""The moves in fromto.txt."""

from engine.files.smt2020.durations import duration
from engine.files.smt2020.row import Traced
from engine.files.smt2020.source import Source
from engine.files.smt2020.tools import Family


def read_transports(source: Source, families: dict[str, Family]) -> list[Traced]:
    locations = {"", *(family.station.get("location") for family in families.values())}
    transports = []
    for row in source.rows("fromto.txt", "FROMLOC", "TOLOC", "DTIME", without="moves take no time"):
        with source.checking():
            start, end = row.text("FROMLOC"), row.text("TOLOC")
            minutes = duration(source, row, "DDIST", "DTIME", "DUNITS")
            if {start, end} <= locations:
                ends = {"from": start or None, "to": end or None}
                transports.append(Traced(row, {"minutes": "DTIME"}, **ends, minutes=minutes))
            else:
                source.note("Moves from or to a location with no tools are left out", "row")
    return transports
