"""Setup times and least runs, handed to each station whose steps need them."""

from collections import defaultdict
from collections.abc import Iterable

from engine.files.smt2020.row import Row, Traced
from engine.files.smt2020.source import Source
from engine.files.smt2020.tools import Family

_COLUMNS = {"minutes": "STIME"}


def add_setups(source: Source, families: dict[str, Family], steps: Iterable[Traced]) -> None:
    needed: dict[str, set[str]] = defaultdict(set)
    for step in steps:
        if "setup" in step:
            needed[step["station"]].add(step["setup"])
    changes, groups = _changes(source), _groups(source)
    source.stop_at_faults()
    for name, family in families.items():
        with source.checking():
            setups = [
                Traced(row, _COLUMNS, **{"from": before or None}, to=to, minutes=_minutes(row))
                for (before, to), row in changes.items()
                if to in needed[name] and (not before or before in needed[name])
            ]
            for to, row in _least_runs(source, family, groups).items():
                if to in needed[name]:
                    _add_least_run(setups, to, row)
            if setups:
                family.station["setups"] = setups


def _minutes(row: Row) -> float:
    row.skip("CURSETUP", "NEWSETUP")
    return row.minutes("STIME", "STUNITS")


def _changes(source: Source) -> dict[tuple[str, str], Row]:
    changes: dict[tuple[str, str], Row] = {}
    without = "setups take only the times that the routes give"
    for row in source.rows("setup.txt", "NEWSETUP", "STIME", without=without):
        with source.checking():
            pair = row.peek("CURSETUP"), row.peek("NEWSETUP") or row.required("NEWSETUP")
            if pair in changes:
                raise row.fault("NEWSETUP", f"row {changes[pair].line} has this change too")
            changes[pair] = row
    return changes


def _groups(source: Source) -> dict[str, dict[str, Row]]:
    groups: dict[str, dict[str, Row]] = {}
    without = "no setup has a least run"
    for row in source.rows(
        "setupgrp.txt", "SETUPGRP", "SETUP", repeated="SETUPGRP", without=without
    ):
        with source.checking():
            group = groups.setdefault(row.peek("SETUPGRP") or row.required("SETUPGRP"), {})
            setup = row.peek("SETUP") or row.required("SETUP")
            if setup in group:
                raise row.fault("SETUP", f"row {group[setup].line} has this setup too")
            group[setup] = row
    return groups


def _least_runs(
    source: Source, family: Family, groups: dict[str, dict[str, Row]]
) -> dict[str, Row]:
    row = family.station.row
    if not row.text("SETUPGRP"):
        return {}
    if not source.find("setupgrp.txt"):
        raise row.fault("SETUPGRP", "names a group, but there is no file setupgrp.txt")
    group = row.lookup("SETUPGRP", groups, "a group in setupgrp.txt")
    if not family.keeps_least_runs:
        source.note("MINRUN is left out where the RULE is not rule_LSSU", "station")
        return {}
    source.note("A least run is given up after a day without a lot for it", "station")
    return group


def _add_least_run(setups: list[Traced], to: str, row: Row) -> None:
    row.skip("SETUPGRP", "SETUP")
    if not (lots := row.count("MINRUN", 0, least=0)):
        return
    # The run follows every change, also one for which setup.txt has no time.
    if not any(each["to"] == to and "from" not in each for each in setups):
        setups.append(Traced(row, {"least_run": "MINRUN"}, to=to))
    for each in setups:
        if each["to"] == to:
            each["least_run"] = lots
