"""The tool file: each family becomes a station."""

from dataclasses import dataclass

from engine.files.smt2020.row import Row, Traced
from engine.files.smt2020.source import Source
from engine.study.fields import shown

TOOL_FILES = ("tool.txt.1l", "tool.txt")

_COLUMNS = {"name": "STNFAM", "machines": "STNQTY"}
_COLUMNS |= {"load_minutes": "LTIME", "unload_minutes": "ULTIME"}
_RANKS = {
    "rank_hp": "priority",
    "rank_rsetup": "least_setup",
    "rank_cr": "critical_ratio",
    "rank_fifo": "fifo",
}
_LEAST_RUN_RULE = "rule_lssu"
# What each rule comes to where FWLRANK is empty.
_RULES = {
    "": ["fifo"],
    "rule_first": ["fifo"],
    "rule_fifo": ["fifo"],
    "rule_hotlotfirst": ["priority", "fifo"],
    "rule_hp": ["priority", "fifo"],
    "rule_cr": ["critical_ratio"],
    _LEAST_RUN_RULE: ["least_setup", "fifo"],
}
_USUAL_ACTIONS = "custom_actlist_asisemiopersduringsetupandadditionalloadunload"


@dataclass(frozen=True)
class Family:
    station: Traced
    tools: list[str]
    """The name in each of its rows."""
    cascades: bool
    batches_in_lots: bool
    keeps_least_runs: bool


def read_families(source: Source) -> dict[str, Family]:
    path = source.find(*TOOL_FILES)
    assert path is not None
    families: dict[str, Family] = {}
    for row in source.rows(path.name, "STNFAM", "STNQTY", repeated="STNFAM"):
        with source.checking():
            name = row.required("STNFAM")
            if name in families:
                _add_tools(source, families[name], row)
            else:
                families[name] = _family(source, row)
    return families


def _family(source: Source, row: Row) -> Family:
    station = Traced(
        row,
        _COLUMNS,
        name=row.text("STNFAM"),
        area=row.text("STNGRP") or None,
        location=row.text("STNFAMLOC") or None,
        machines=row.count("STNQTY", 1, least=0),
        load_minutes=row.minutes("LTIME", "LTUNITS", 0),
        unload_minutes=row.minutes("ULTIME", "ULTUNITS", 0),
        dispatch=_dispatch(source, row),
        machine_choice="longest_idle",
    )
    if row.word("WAKERESRANK") == "wake_leastsetuptime":
        station["machine_choice"] = "least_setup"
    elif rank := row.text("WAKERESRANK"):
        source.note(f"{shown(rank)} is not known; the tool idle longest is chosen", "station")
    if row.word("BATCHCRITF") not in ("", "crit_sameroutestep"):
        criterion = shown(row.text("BATCHCRITF"))
        source.note(f"{criterion} is not known; a batch holds one step of one route", "station")
    if row.word("BATCHPER") not in ("", "piece", "lot"):
        raise row.fault("BATCHPER", f"must be piece or lot, not {shown(row.text('BATCHPER'))}")
    if (places := row.count("STNCAP", 1)) > 2:
        source.note("A tool with STNCAP above 2 holds only two lots at once", "station")
    for column, modelled in (("PRERULERWL", "no"), ("STNFAMSTEP_ACTLIST", _USUAL_ACTIONS)):
        if row.peek(column).casefold() == modelled:
            row.skip(column)
    return Family(
        station,
        tools=[row.peek("STN")],
        cascades=places > 1,
        batches_in_lots=row.word("BATCHPER") == "lot",
        keeps_least_runs=row.word("RULE") == _LEAST_RUN_RULE,
    )


def _dispatch(source: Source, row: Row) -> list[str]:
    if row.word("RULE") not in _RULES:
        rule = shown(row.text("RULE"))
        source.note(f"{rule} is not known; lots go by FWLRANK, then first in first out", "station")
    ranks = []
    for rank in row.text("FWLRANK").replace(";", " ").replace(",", " ").split():
        if rank.casefold() in _RANKS:
            ranks.append(_RANKS[rank.casefold()])
        else:
            source.note(f"{shown(rank)} is not known, and is left out of dispatching", "station")
    return list(dict.fromkeys(ranks)) or _RULES.get(row.word("RULE"), ["fifo"])


def _add_tools(source: Source, family: Family, row: Row) -> None:
    family.station["machines"] += row.count("STNQTY", 1, least=0)
    family.tools.append(row.peek("STN"))
    first = family.station.row
    for column in sorted(row.unread - {"STN"}):
        if row.text(column) != first.peek(column):
            sentence = f"A family's tools are alike, so its first row's {column} stands for others"
            source.note(sentence, "row")
