"""The columns of a log."""

from engine.tables.form import Field, Form, Kind


def _names(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


def _time(key: str, label: str, names: tuple[str, ...]) -> Field:
    """Dates with times, or plain minutes from any origin."""
    return Field(key, label, Kind.RAW, names, unit="minutes")


_LOT = "lot, lot id, lot number, lot no, lot name, case id, case, job, job id, work order, order"
_PRODUCT = "product, product name, product id, part, part desc, part number, part type, item, sku"
_STATION = (
    "station, work center, work centre, workstation, tool group, resource, machine, tool, equipment"
)
_ARRIVAL = "arrival, arrival time, arrived, arrive, arrival minutes, move in, time in, scan in, in"
_START = "start, start time, start timestamp, started, begin, track in, process start"
_DEPARTURE = (
    "departure, departure time, departed, depart, departure minutes, end, end time, end timestamp,"
    " complete timestamp, completed, complete, finish, finished, track out, move out, time out,"
    " scan out, out"
)
_QUANTITY = "quantity, qty, qty completed, quantity completed, good quantity, pieces, wafers"

LOG_FORM = Form(
    "scan log",
    (
        Field("lot", "Lot", Kind.TEXT, _names(_LOT)),
        Field("product", "Product", Kind.TEXT, _names(_PRODUCT)),
        Field("station", "Station", Kind.TEXT, _names(_STATION), required=True),
        _time("arrival", "Arrival", _names(_ARRIVAL)),
        _time("start", "Start of work", _names(_START)),
        _time("departure", "Departure or end", _names(_DEPARTURE)),
        Field("operation", "Operation", Kind.TEXT, _names("operation, activity, step")),
        Field("quantity", "Quantity", Kind.NUMBER, _names(_QUANTITY)),
        Field("event", "In or out (one scan a row)", Kind.TEXT, _names("event, scan, direction")),
        _time("time", "Time (one scan a row)", _names("time, timestamp, scan time")),
    ),
    sheet_names=("log", "scans", "scan log"),
)
NEEDS = (
    "Besides the station, a log needs times: arrival and departure, or the start and end of work,"
    " or one scan a row with its lot, its time and whether it is in or out. With a product, each"
    " gets its own times; with a lot, routes are found too."
)
TIME_KEYS = tuple(field.key for field in LOG_FORM.fields if field.unit)
