"""Faults in the window's words and units, where the engine gives them in a study file's."""

import re

from engine.errors import Fault
from planner_gui.wording import localised

_WORDS = {
    "process_minutes": "process time",
    "minutes_to_failure": "time to failure",
    "minutes_to_repair": "time to repair",
    "interval_minutes": "cascade interval",
    "load_minutes": "loading",
    "unload_minutes": "unloading",
    "batch_wait_minutes": "batch wait",
    "run_wait_minutes": "run wait",
    "setup_minutes": "setup time",
    "sample_share": "share sampled",
    "scrap_share": "share scrapped",
    "rework_share": "share reworked",
    "rework_to": "rework from",
    "staffed_share": "share staffed",
    "due_days": "due after",
    "sd": "std dev",
    "initial_stock": "opening stock",
    "lead_days": "lead time",
    "holding_cost_per_day": "holding cost",
}
# Quoted text is the planner's own, and is matched only so that it is passed over.
_KEY = re.compile(r'"[^"]*"|\b[a-z]+(?:_[a-z]+)+\b|\bsd\b|(?<=[a-z])\.(?=[a-z])')
_NUMBER = re.compile(r'"[^"]*"|-?\d[\d,]*(?<!,)(?:\.\d+)?(?:e[+-]?\d+)?')


def plain_cause(fault: Fault) -> str:
    cause, key = fault.cause, str(fault.path[-1]) if fault.path else ""
    if key.endswith("share") or (key == "hot_lots" and "shares" in cause):
        cause = _NUMBER.sub(_as_percentage, cause)
    return localised(_KEY.sub(_as_words, cause))


def plain_fault(fault: Fault) -> str:
    return str(Fault(_KEY.sub(_as_words, fault.place), plain_cause(fault)))


def _as_words(found: re.Match[str]) -> str:
    if found[0].startswith('"'):
        return found[0]
    return ", " if found[0] == "." else _WORDS.get(found[0], found[0].replace("_", " "))


def _as_percentage(found: re.Match[str]) -> str:
    if found[0].startswith('"'):
        return found[0]
    return f"{round(100 * float(found[0].replace(',', '')), 8)}".removesuffix(".0") + "%"
