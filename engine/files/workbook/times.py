"""Completes what a row says of random times, failures and batches, and notes what it assumes."""

from collections.abc import Callable

from engine.files.workbook.draft import Record
from engine.study.distribution import WITHOUT_SD

Note = Callable[[str], None]

_FAILURE, _REPAIR = "minutes_to_failure", "minutes_to_repair"
_TIMES = {
    "process_minutes": "Process times",
    "minutes": "Times",
    _FAILURE: "Times to failure",
    _REPAIR: "Times to repair",
}
_REPAIR_MINUTES = 240.0
_AVAILABILITY_SLACK = 0.005


def completed(row: Record, old: Record, note: Note) -> Record:
    """The row, with whole distributions and batches. `old` has what it does not speak of."""
    row = dict(row)
    _failures(row, old, note)
    for key, title in _TIMES.items():
        if isinstance(row.get(key), dict):
            row[key] = _distribution(row[key], old.get(key) or {}, key, title, note)
    if batch := row.get("batch"):
        least, most = old.get("batch", (1, 1))
        if 0 not in batch:
            least = min(least, max(batch[1], 1))
            if batch[1] != most and least == 1:
                note("With no least size given, a batch may start with one lot")
        row["batch"] = [batch.get(0, least), batch.get(1, max(most, batch.get(0, 1)))]
    return row


def _distribution(given: Record, old: Record, key: str, title: str, note: Note) -> Record:
    mean, sd, dist = given.get("mean", old.get("mean")), given.get("sd"), given.get("dist")
    if mean is None:
        return {name: value for name, value in given.items() if name != "cv"}
    if sd is None and "cv" in given:
        sd = given["cv"] * mean
    if str(dist).lower() in ("normal", "gaussian"):
        dist = "lognormal"
        note("Normal times could be negative, and are taken as lognormal with the same mean and SD")
    if dist is None:
        dist = old.get("dist")
        if mean == 0 or sd == 0:
            dist = "constant"
        elif sd is not None and dist in (None, *WITHOUT_SD):
            dist = "lognormal"
            note(f"{title} with a deviation and no distribution are taken as lognormal")
        elif dist is None:
            dist = "exponential" if key in (_FAILURE, _REPAIR) else "constant"
            note(f"{title} with only a mean are taken as {dist}")
    if dist in WITHOUT_SD:
        implied = mean if dist == "exponential" else 0
        sd = None if sd == implied else sd
    elif sd is None and old.get("sd") is not None:
        sd = old["sd"] if mean == old["mean"] else old["sd"] * mean / old["mean"]
        if mean != old["mean"]:
            note(f"{title} with only a mean keep their distribution and relative spread")
    return {"dist": dist, "mean": mean} | ({} if sd is None else {"sd": sd})


def _failures(row: Record, old: Record, note: Note) -> None:
    """Availability is MTBF / (MTBF + MTTR), so any two give the third."""
    share = row.pop("availability", None)
    up, down = (row.get(key, {}).get("mean") for key in (_FAILURE, _REPAIR))
    if (share == 1 and not (up and down)) or (up == 0 and not down):
        row[_FAILURE] = row[_REPAIR] = None
        note("With an availability of 100% or a time to failure of 0, machines never fail")
    elif share is None:
        return
    elif up and down is not None:
        if abs(up / (up + abs(down)) - share) > _AVAILABILITY_SLACK:
            note("Availability is not used where it disagrees with the times to failure and repair")
    elif up:
        row[_REPAIR] = row.get(_REPAIR, {}) | {"mean": up * (1 - share) / share}
        note("The time to repair follows from availability and the time to failure")
    else:
        down = down or old.get(_REPAIR, {}).get("mean")
        if not down:
            down = _REPAIR_MINUTES
            note(f"With only an availability, a repair is taken to last {down / 60:g} hours")
        row[_REPAIR] = row.get(_REPAIR, {}) | {"mean": down}
        row[_FAILURE] = row.get(_FAILURE, {}) | {"mean": down * share / (1 - share)}
        note("The time to failure follows from availability and the time to repair")
