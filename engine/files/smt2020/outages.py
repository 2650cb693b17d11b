"""Breakdowns and maintenance, from the calendars that attach.txt ties to families."""

import math
from collections import defaultdict

from engine.files.smt2020.durations import Duration, duration, variance
from engine.files.smt2020.row import Row, Traced, tidy
from engine.files.smt2020.source import Source
from engine.files.smt2020.tools import Family
from engine.study.fields import shown
from engine.study.horizon import MINUTES_PER_DAY

_FILES = {"down": ("downcal.txt", "DOWNCALNAME"), "pm": ("pmcal.txt", "PMCALNAME")}
_COLUMNS = {"minutes": "MTTR", "every_days": "MTBPM", "every_wafers": "MTBPM"}
_WAFERS = ("", "piece", "pieces", "wafer", "wafers")

Breakdown = tuple[Duration, Duration]
"""The times to failure and to repair."""


def add_outages(source: Source, families: dict[str, Family]) -> None:
    calendars = {kind: _calendars(source, *file) for kind, file in _FILES.items()}
    columns = ("CALNAME", "CALTYPE", "RESTYPE", "RESNAME")
    rows = source.rows("attach.txt", *columns, without="tools never fail and need no maintenance")
    source.stop_at_faults()
    breakdowns: dict[str, dict[str, Breakdown]] = defaultdict(dict)
    for row in rows:
        with source.checking():
            kind = row.required("CALTYPE").casefold()
            if kind not in _FILES:
                source.note(f"Calendars of type {shown(kind)} are not modelled", "attachment")
                row.skip()
                continue
            file, name_column = _FILES[kind]
            if not source.find(file):
                raise row.fault("CALTYPE", f"needs the file {file}, which is not there")
            calendar = row.lookup("CALNAME", calendars[kind], f"a calendar in {file}")
            name, stations = calendar.text(name_column), _stations(source, row, families)
            if kind == "down" and (breakdown := _breakdown(source, calendar, row)):
                for station in stations:
                    breakdowns[station["name"]][name] = breakdown
            elif kind == "pm" and (upkeep := _maintenance(source, calendar, row)):
                for station in stations:
                    # Tools of one family may be attached one by one.
                    if all(each["name"] != name for each in station.get("maintenance", ())):
                        station.setdefault("maintenance", []).append(upkeep)
    for name, found in breakdowns.items():
        station = families[name].station
        station["minutes_to_failure"], station["minutes_to_repair"] = _merged(source, found)


def _calendars(source: Source, file: str, column: str) -> dict[str, Row]:
    calendars: dict[str, Row] = {}
    without = "tools never fail" if file == "downcal.txt" else "tools need no maintenance"
    for row in source.rows(file, column, "MTTR", without=without):
        with source.checking():
            name = row.peek(column) or row.required(column)
            if name in calendars:
                raise row.fault(column, f"row {calendars[name].line} has this calendar too")
            calendars[name] = row
    return calendars


def _stations(source: Source, row: Row, families: dict[str, Family]) -> list[Traced]:
    kind = row.required("RESTYPE").casefold()
    if kind == "stnfam":
        return [row.lookup("RESNAME", families, "a family in the tool file").station]
    if kind == "stngrp":
        areas: dict[str, list[Traced]] = defaultdict(list)
        for each in families.values():
            areas[each.station.get("area", "")].append(each.station)
        return row.lookup("RESNAME", areas, "an area (STNGRP) in the tool file")
    if kind == "stn":
        owners = {tool: each for each in families.values() for tool in each.tools}
        family = row.lookup("RESNAME", owners, "a tool (STN) in the tool file")
        if len(family.tools) > 1:
            source.note("A calendar of one tool applies to its whole family", "attachment")
        return [family.station]
    raise row.fault("RESTYPE", f"must be stnfam, stngrp or stn, not {shown(row.text('RESTYPE'))}")


def _breakdown(source: Source, calendar: Row, attachment: Row) -> Breakdown | None:
    if calendar.word("DOWNCALTYPE") not in ("", "mttf_by_cal"):
        _leave_out(source, "DOWNCALTYPE", calendar, attachment)
        return None
    to_failure = duration(source, calendar, "MTTFDIST", "MTTF", "MTTFUNITS")
    if to_failure["mean"] < 1:
        raise calendar.fault("MTTF", "must be at least a minute")
    first = attachment.peek("FOA") and duration(source, attachment, "FOADIST", "FOA", "FOAUNITS")
    if first and first != to_failure:
        source.note("The first failure (FOA) is drawn like all later ones", "attachment")
    return to_failure, duration(source, calendar, "MTTRDIST", "MTTR", "MTTRUNITS")


def _maintenance(source: Source, calendar: Row, attachment: Row) -> Traced | None:
    kind = calendar.word("PMCALTYPE") or "mtbpm_by_cal"
    if kind not in ("mtbpm_by_cal", "mtbpm_by_pieces"):
        _leave_out(source, "PMCALTYPE", calendar, attachment)
        return None

    def amount(row: Row, column: str) -> float:
        units = f"{column}UNITS"
        if kind == "mtbpm_by_cal":
            return tidy(row.minutes(column, units) / MINUTES_PER_DAY)
        if row.word(units) not in _WAFERS:
            raise row.fault(units, f"must be pieces for {kind}, not {shown(row.text(units))}")
        return row.number(column)

    minutes = duration(source, calendar, "MTTRDIST", "MTTR", "MTTRUNITS")
    upkeep = Traced(calendar, _COLUMNS, name=calendar.text("PMCALNAME"), minutes=minutes)
    upkeep["every_days" if kind == "mtbpm_by_cal" else "every_wafers"] = amount(calendar, "MTBPM")
    if attachment.peek("FOA"):
        upkeep["first"] = amount(attachment, "FOA")
        source.note("Tool k of n is first maintained at k / n of FOA", "attachment")
        if attachment.word("FOADIST") not in ("", "constant"):
            source.note("A random first maintenance (FOADIST) takes its mean", "attachment")
    return upkeep


def _leave_out(source: Source, column: str, calendar: Row, attachment: Row) -> None:
    source.note(f"Calendars of type {shown(calendar.text(column))} are not modelled", "attachment")
    calendar.skip()
    attachment.skip()


def _merged(source: Source, by_calendar: dict[str, Breakdown]) -> Breakdown:
    """Failures at the sum of the rates, and repairs with the mean and variance of the mixture."""
    breakdowns = list(by_calendar.values())
    if len(breakdowns) == 1:
        return breakdowns[0]
    source.note(
        "Several breakdown calendars become one, with their total rate and downtime", "station"
    )
    rate = sum(1 / failure["mean"] for failure, _ in breakdowns)
    shares = [(1 / failure["mean"] / rate, repair) for failure, repair in breakdowns]
    mean = sum(share * repair["mean"] for share, repair in shares)
    spread = sum(share * (variance(each) + (each["mean"] - mean) ** 2) for share, each in shares)
    repair: Duration = {"dist": "constant", "mean": tidy(mean)}
    if spread > 1e-12:
        repair |= {"dist": "gamma", "sd": tidy(math.sqrt(spread))}
    return {"dist": "exponential", "mean": tidy(1 / rate)}, repair
