"""The part file and its route files."""

import math
from dataclasses import dataclass

from engine.files.smt2020.durations import duration
from engine.files.smt2020.row import Row, Traced, tidy
from engine.files.smt2020.source import Source
from engine.files.smt2020.tools import Family
from engine.study.fields import shown
from engine.tables.numbers import number as read_number

_COLUMNS = {
    "station": "STNFAM",
    "process_minutes": "PTIME",
    "per": "PTPER",
    "batch": "BATCHMX",
    "setup": "SETUP",
    "setup_minutes": "STIME",
    "sample_share": "StepPercent",
    "rework_share": "REWORK",
    "rework_to": "RWKSTEP",
}
_BASES = ("per_lot", "per_piece", "per_batch")


@dataclass(frozen=True)
class Part:
    row: Row
    route_name: str
    step_rows: list[Row]
    numbers: dict[str, int]
    """Each step's place in the route, from 1, by its id."""

    @property
    def name(self) -> str:
        return self.row.text("PART")

    def step_number(self, row: Row, column: str) -> int:
        step = row.required(column)
        if (key := _step_id(step)) not in self.numbers:
            raise row.fault(column, f"the route of {shown(self.name)} has no step {shown(step)}")
        return self.numbers[key]


def read_parts(source: Source) -> dict[str, Part]:
    parts: dict[str, Part] = {}
    for row in source.rows("part.txt", "PART", "ROUTEFILE"):
        with source.checking():
            if (name := row.required("PART")) in parts:
                raise row.fault("PART", f"row {parts[name].row.line} has this part too")
            parts[name] = _part(source, row)
    return parts


def _part(source: Source, row: Row) -> Part:
    file, route = row.required("ROUTEFILE"), row.text("ROUTE")
    if not source.find(file):
        raise row.fault("ROUTEFILE", f"there is no file {shown(file)}")
    rows = source.rows(file, "STEP", "STNFAM", "PTIME", repeated="ROUTE")
    if not rows and source.is_sound:
        raise row.fault("ROUTEFILE", f"{file} has no steps")
    in_file = {each.peek("ROUTE"): each.peek("ROUTE") for each in rows}
    if any(in_file) and (route or len(in_file) > 1):
        route = row.lookup("ROUTE", in_file, f"a route in {file}")
        rows = [each for each in rows if each.peek("ROUTE") == route]
    numbers: dict[str, int] = {}
    for number, each in enumerate(rows, start=1):
        each.skip("ROUTE")
        with source.checking():
            if (first := numbers.setdefault(_step_id(each.required("STEP")), number)) != number:
                raise each.fault("STEP", f"row {rows[first - 1].line} has this step too")
    if any(step != str(number) for step, number in numbers.items()):
        source.note(
            "Steps are numbered again from 1, so a later snapshot must give these numbers or the "
            "steps' names, not the ids in STEP",
            "route",
        )
    return Part(row, route or file, rows, numbers)


def _step_id(text: str) -> str:
    """A column with gaps may spell step 7 as 7.0."""
    value = read_number(text)
    return text if math.isnan(value) else f"{value:.15g}"


def read_route(
    source: Source, part: Part, families: dict[str, Family], wafers: int
) -> list[Traced]:
    steps: dict[int, Traced] = {}
    dedicated: dict[int, int] = {}
    for number, row in enumerate(part.step_rows, start=1):
        with source.checking():
            family = row.lookup("STNFAM", families, "a family in the tool file")
            steps[number] = step = _step(source, row, family)
            if row.word("PTPER") == "per_batch":
                step["batch"] = _batch(source, row, 1 if family.batches_in_lots else wafers)
                step["batch_family"] = f"{part.route_name} step {number}"
            _add_detours(source, part, step)
            if number in dedicated:
                step["same_machine_as"] = dedicated[number]
            if _saves_tool(row):
                later = part.step_number(row, "FORSTEP")
                if later <= number:
                    raise row.fault("FORSTEP", "must be a later step")
                if later in dedicated:
                    source.note("A step named by two FORSTEPs follows only the later", "step")
                dedicated[later] = number
    return list(steps.values())


def _step(source: Source, row: Row, family: Family) -> Traced:
    basis = row.word("PTPER") or "per_lot"
    if basis not in _BASES:
        cause = f"must be per_lot, per_piece or per_batch, not {shown(row.text('PTPER'))}"
        raise row.fault("PTPER", cause)
    interval = "Part" if basis == "per_piece" else "Batch"
    step = Traced(
        row,
        _COLUMNS | {"interval_minutes": f"{interval}Interval"},
        station=family.station["name"],
        name=row.text("DESC") or None,
        process_minutes=duration(source, row, "PDIST", "PTIME", "PTUNITS"),
        per="wafer" if basis == "per_piece" else None,
        setup=row.text("SETUP") or None,
    )
    if basis != "per_batch":
        minutes = row.minutes(f"{interval}Interval", f"{interval}IntUnits", 0)
        if minutes and family.cascades:
            step["interval_minutes"] = minutes
        elif minutes:
            source.note("An interval is left out where the tool's STNCAP is not 2", "step")
        elif family.cascades:
            source.note("A tool with STNCAP 2 runs one lot at a time without an interval", "step")
    if "setup" in step:
        if row.peek("STIME"):
            step["setup_minutes"] = row.minutes("STIME", "STUNITS")
        if row.word("WHEN") not in ("", "need"):
            when = shown(row.text("WHEN"))
            source.note(f"A setup with WHEN {when} is made only when it is needed", "step")
    if row.peek("CQT") or row.peek("STEP_CQT"):
        row.skip("STEP_CQT", "CQT", "CQTUNITS")
        source.note("Queue-time limits (CQT) are neither enforced nor measured", "step")
    return step


def _batch(source: Source, row: Row, per_lot: int) -> list[int]:
    least, most = row.count("BATCHMN", 1, least=0), row.count("BATCHMX")
    if least > most:
        raise row.fault("BATCHMN", f"must be at most BATCHMX, {most}, not {least}")
    if most < per_lot:
        raise row.fault("BATCHMX", f"must hold a lot of {per_lot} wafers, not only {most}")
    if most % per_lot or (least > per_lot and least % per_lot):
        source.note("Batch sizes are rounded to whole lots", "step")
    return [min(max(math.ceil(least / per_lot), 1), most // per_lot), most // per_lot]


def _add_detours(source: Source, part: Part, step: Traced) -> None:
    row = step.row
    step["sample_share"] = tidy(row.number("StepPercent", 100, most=100) / 100)
    if percent := row.number("REWORK", 0, most=99):
        step["rework_share"] = tidy(percent / 100)
        step["rework_to"] = part.step_number(row, "RWKSTEP")
        if row.word("RWKTYPE") not in ("", "lot"):
            kind = shown(row.text("RWKTYPE"))
            source.note(f"Rework of type {kind} sends whole lots back", "step")


def _saves_tool(row: Row) -> bool:
    if row.word("SVESTN") not in ("", "no", "yes"):
        raise row.fault("SVESTN", f"must be yes or no, not {shown(row.text('SVESTN'))}")
    return row.word("SVESTN") == "yes"
