"""AutoSched's distributions as the study's, which go by mean and standard deviation."""

import math
from typing import Any

from engine.files.smt2020.row import Row, tidy
from engine.files.smt2020.source import Source
from engine.study.fields import shown, suggestion

Duration = dict[str, Any]

_BY_MEAN_AND_SD = ("lognormal", "gamma", "weibull")
_KINDS = ("constant", "uniform", "exponential", "normal", "triangular", *_BY_MEAN_AND_SD)


def duration(source: Source, row: Row, kind_column: str, column: str, units: str) -> Duration:
    """In minutes. Further parameters stand in the columns named like `column`, with 2 and 3."""
    kind = row.word(kind_column) or "constant"
    if kind not in _KINDS:
        cause = f"{shown(row.peek(kind_column))} is not a known distribution"
        raise row.fault(kind_column, cause + suggestion(kind, _KINDS))
    mean = row.minutes(column, units)
    if kind in ("constant", "exponential"):
        return {"dist": kind if mean else "constant", "mean": mean}

    sd = second = row.minutes(f"{column}2", units)
    if kind == "triangular" and row.peek(f"{column}3"):
        least, mode, most = mean, second, row.minutes(f"{column}3", units)
        if not least <= mode <= most:
            raise row.fault(column, "a triangular time needs its least, mode and most, in order")
        mean = tidy((least + mode + most) / 3)
        sd = math.hypot(mode - least, most - mode, most - least) / 6
    elif kind in ("uniform", "triangular"):
        if second > mean:
            cause = f"must be at most {column}, because {kind}(a, b) is a plus or minus b"
            raise row.fault(f"{column}2", cause)
        sd = second / math.sqrt(3 if kind == "uniform" else 6)
    if not sd:
        return {"dist": "constant", "mean": mean}
    if kind in _BY_MEAN_AND_SD:
        source.note(f"The two numbers of a {kind} time are taken as its mean and sd", "row")
    elif kind != "uniform":
        source.note(f"A {kind} time becomes a gamma time with the same mean and sd", "row")
        kind = "gamma"
    return {"dist": kind, "mean": mean, "sd": tidy(sd)}


def variance(minutes: Duration) -> float:
    return float(minutes["mean"] if minutes["dist"] == "exponential" else minutes.get("sd", 0)) ** 2
