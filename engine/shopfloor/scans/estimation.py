"""From a log to its operation times."""

from collections.abc import Mapping
from pathlib import PurePath

from engine.errors import InputError
from engine.limits import MOST_BUCKET_MINUTES, MOST_MACHINES
from engine.progress import Progress
from engine.shopfloor.scans.hours import DAY
from engine.shopfloor.scans.log import Log, groups
from engine.shopfloor.scans.names import matches
from engine.shopfloor.scans.remarks import CAUTIONS, NOTES, sentences
from engine.shopfloor.scans.shop import Shop
from engine.shopfloor.scans.times import OperationTimes, Spells
from engine.study.fields import suggestion

METHODS = ("auto", "buckets")
_MOST_NAMES = 5_000


def operation_times(
    log: Log,
    *,
    machines: Mapping[str, int] | None = None,
    bucket_minutes: float = 480,
    closed: Spells | None = None,
    method: str = "auto",
    progress: Progress | None = None,
) -> OperationTimes:
    """Machine counts and closed hours that are not given are inferred; `closed=()` means none.

    With `method="buckets"`, scans go through the regression even where they fix every lot's time.
    """
    progress = (progress or Progress()).part(0, 1, "Estimating times")
    if method not in METHODS:
        raise InputError(f'there is no method "{method}"{suggestion(method, METHODS)}')
    if not 1 <= bucket_minutes <= MOST_BUCKET_MINUTES:
        wanted = f"at least 1 minute long, and at most {MOST_BUCKET_MINUTES:,.0f}"
        raise InputError(f"a bucket must be {wanted}, not {bucket_minutes:g}")
    for kind, names in (("station", log.stations), ("product", log.products)):
        if len(names) > _MOST_NAMES:
            raise InputError(f"it names {len(names):,} {kind}s; is that the right column?")
    given = _checked_machines(machines or {}, log.stations)
    shop = Shop(log, closed, bucket_minutes, method == "buckets")
    stations = {}
    for index, rows in enumerate(groups(log.spells.station, len(log.stations))):
        progress.report(0.1 + 0.8 * index / len(log.stations))
        name = log.stations[index]
        if len(rows):
            stations[name] = shop.station(index, rows, given.get(name))
        else:
            shop.remarks["unusable"].append(name)
    return OperationTimes(
        source=PurePath(log.report.source).name,
        operations=len(shop.minutes),
        days=(shop.span[1] - shop.span[0]) / DAY,
        stations=stations,
        routes=shop.routes(progress.part(0.9, 1)) if log.has_lots else {},
        cleaned=log.cleaned,
        notes=sentences(NOTES, shop.remarks),
        cautions=sentences(CAUTIONS, shop.remarks),
    )


def _checked_machines(given: Mapping[str, int], stations: tuple[str, ...]) -> dict[str, int]:
    known = matches(given, stations)
    for name, count in given.items():
        if name not in known:
            raise InputError(f'the log has no station "{name}"{suggestion(name, stations)}')
        if not 1 <= count <= MOST_MACHINES or count % 1:
            raise InputError(
                f'"{name}" must have from 1 to {MOST_MACHINES:,} machines, not {count}'
            )
    return {known[name]: int(count) for name, count in given.items()}
