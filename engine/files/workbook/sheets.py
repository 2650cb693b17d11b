"""Every sheet of the workbook, and the key of the study behind each column."""

from functools import partial

from engine.files.workbook.columns import Cell, Column, Sheet, distribution, owner
from engine.study.fields import WEEKDAYS
from engine.study.horizon import BY_PERIOD
from engine.study.scenario import KEYS
from engine.study.station import MACHINE_CHOICES, RANKS, TIME_BASES

_usual = partial(Column, usual=True)
_needed = partial(Column, usual=True, required=True)

STATION_NAMES = (
    "station name, workstation, work center, work centre, tool group, toolgroup, tool set,"
    " machine group, equipment group, resource, tool, equipment, machine,"
    " station id, tool id, tool name, machine name, tool family, station family"
)
PRODUCT_NAMES = "product name, part, part number, part no, item, sku, device, product id, article"
_PROCESS = (
    "processing time, time, process, proc time, run time, operation time, duration, minutes,"
    " hours, process minutes, time per lot, minutes per lot, time per wafer,"
    " minutes per wafer, process time per lot, process time per wafer, min/lot,"
    " min/wafer, hrs/lot, hours per lot, mean time"
)
_LABEL = Column(("name",), "Name", Cell.NAME, "label, description, reason")
_PRIORITY = Column(("priority",), "Priority", Cell.NUMBER)
_DUE = Column(("due_days",), "Due after (days)", Cell.DAYS, "due days, due after, due in")
_WORK = (
    Column(("per",), "Time is per", Cell.WORD, "per, basis, time basis", choices=TIME_BASES),
    Column(("interval_minutes",), "Cascade interval (minutes)", Cell.MINUTES, "interval"),
)
_LEAST_BATCH = "min batch, minimum batch, batch min, min batch size, minimum batch size"
_MOST_BATCH = "max batch, maximum batch, batch max, max batch size, batch size, batch"


def _batch(usual: bool) -> tuple[Column, ...]:
    return (
        Column(("batch", 0), "Least batch (lots)", Cell.NUMBER, _LEAST_BATCH, usual),
        Column(("batch", 1), "Most batch (lots)", Cell.NUMBER, _MOST_BATCH, usual),
    )


# fmt: off
SETTINGS = Sheet("Settings", (), "The study's name and its horizon.", (
    _usual(("name",), "Study name", Cell.NAME, "name, title, fab, fab name"),
    _usual(("horizon", "periods"), "Periods", Cell.NUMBER, "number of periods"),
    _usual(("horizon", "period_days"), "Period length (days)", Cell.DAYS, "period days"),
    _usual(("horizon", "step_hours"), "Time step (hours)", Cell.HOURS, "step hours, step"),
    _usual(("horizon", "warm_up_days"), "Warm-up (days)", Cell.DAYS, "warm up days", default=0),
    _usual(("horizon", "releases"), "Releases", Cell.WORD, choices=("poisson", "even")),
    _usual(("horizon", "look_ahead_periods"), "Look-ahead (periods)", Cell.COUNT_OR_AUTO,
           "look ahead periods", default=0),
    _usual(("horizon", "start_date"), "Start date", Cell.WHEN, "start, first day"),
    Column(("horizon", "start_weekday"), "Start weekday", Cell.WORD, choices=WEEKDAYS),
    Column(("horizon", "start_hour"), "Start hour", Cell.NUMBER),
), "horizon, parameters, general")

STATIONS = Sheet("Stations", ("station",), "A row for each group of identical machines.", (
    _needed(("name",), "Station", Cell.NAME, f"{STATION_NAMES}, name"),
    Column(("area",), "Area", Cell.NAME, "department, module"),
    Column(("location",), "Location", Cell.NAME, "bay"),
    Column(("delay",), "Pure delay", Cell.FLAG, "delay"),
    _usual(("machines",), "Machines", Cell.NUMBER,
           "number of machines, no of machines, machine count, tools, number of tools,"
           " no of tools, tool count, count, quantity, qty, servers, units"),
    *distribution("process_minutes", "Process time", _PROCESS, usual=True),
    *_WORK,
    *_batch(usual=True),
    Column(("batch_wait_minutes",), "Longest batch wait (minutes)", Cell.MINUTES, "batch wait"),
    Column(("load_minutes",), "Load time (minutes)", Cell.MINUTES, "load minutes"),
    Column(("unload_minutes",), "Unload time (minutes)", Cell.MINUTES, "unload minutes"),
    *distribution("minutes_to_failure", "Time to failure",
                  "MTBF, MTTF, minutes to failure, mean time between failures", usual=True),
    *distribution("minutes_to_repair", "Time to repair",
                  "MTTR, repair time, minutes to repair, repair", usual=True),
    Column(("availability",), "Availability", Cell.LARGE_SHARE, "uptime, avail", derived=True),
    Column(("dispatch",), "Dispatch rules", Cell.WORDS, "dispatch, dispatch rule", choices=RANKS),
    Column(("machine_choice",), "Machine choice", Cell.WORD, choices=MACHINE_CHOICES),
    Column(("run_wait_minutes",), "Longest run wait (minutes)", Cell.MINUTES, "run wait"),
    Column(("calendar",), "Calendar", Cell.NAME, "shift pattern", refers="calendar"),
), "tools, tool groups, machines, equipment, work centers, work centres, workstations, resources")

PRODUCTS = Sheet("Products", ("product",), "A row for each product: costs, stock and limits.", (
    _needed(("name",), "Product", Cell.NAME, f"{PRODUCT_NAMES}, name"),
    _usual(("wip_cost_per_day",), "WIP cost (per lot per day)", Cell.DAILY,
           "wip cost, wip cost per day, wip holding cost"),
    _usual(("stock_cost_per_day",), "Stock cost (per lot per day)", Cell.DAILY,
           "stock cost, stock cost per day, holding cost, inventory cost, holding cost per day"),
    Column(("late_cost",), "Late cost (per lot)", Cell.NUMBER, "late cost, lateness penalty"),
    Column(("start_cost",), "Start cost (per lot)", Cell.NUMBER, "start cost, cost per start"),
    _usual(("initial_stock",), "Initial stock (lots)", Cell.NUMBER,
           "stock, opening stock, on hand, inventory, initial inventory, finished stock"),
    _usual(("wafers_per_lot",), "Wafers per lot", Cell.NUMBER, "lot size", default=25),
    Column(("warm_up_lots_per_period",), "Warm-up releases (lots per period)", Cell.NUMBER,
           "warm up lots per period"),
    Column(("least_release",), "Least release (lots)", Cell.NUMBER, "min release, min starts"),
    Column(("most_release",), "Most release (lots)", Cell.NUMBER, "max release, max starts"),
    Column(("least_fill_rate",), "Least fill rate", Cell.LARGE_SHARE,
           "fill rate, min fill rate, service level"),
    _PRIORITY,
    _DUE,
    _usual(("demand", "deliveries_per_period"), "Deliveries per period", Cell.NUMBER, "deliveries"),
    Column(("demand", "ar_garch", "ar"), "Demand AR", Cell.NUMBER, "ar"),
    Column(("demand", "ar_garch", "omega"), "Demand omega", Cell.NUMBER, "omega"),
    Column(("demand", "ar_garch", "alpha"), "Demand alpha", Cell.NUMBER, "alpha"),
    Column(("demand", "ar_garch", "beta"), "Demand beta", Cell.NUMBER, "beta"),
), "parts, items, devices, costs")

ROUTES = Sheet("Routes", ("product", "route"),
               "A row for each step. Times and batches left empty are the station's.", (
    owner("product", PRODUCT_NAMES, required=False),
    _usual(("number",), "Step", Cell.NAME,
           "step number, step no, sequence, seq, seq no, order, operation number, operation no,"
           " op no, op, no", derived=True),
    _usual(("station",), "Station", Cell.NAME, STATION_NAMES, refers="station"),
    Column(("name",), "Step name", Cell.NAME, "operation, operation name, description, name"),
    *distribution("process_minutes", "Process time", _PROCESS, usual=True),
    *_WORK,
    *_batch(usual=False),
    Column(("batch_family",), "Batch family", Cell.NAME),
    Column(("setup",), "Setup name", Cell.NAME, "setup id, setup state"),
    Column(("setup_minutes",), "Setup time (minutes)", Cell.MINUTES, "setup minutes"),
    Column(("sample_share",), "Share sampled", Cell.LARGE_SHARE, "sample share, sampling"),
    Column(("scrap_share",), "Share scrapped", Cell.SHARE, "scrap, scrap share, scrap rate"),
    Column(("yield",), "Yield", Cell.LARGE_SHARE, "step yield", derived=True),
    Column(("rework_share",), "Share reworked", Cell.SHARE, "rework, rework share, rework rate"),
    Column(("rework_to",), "Rework to step", Cell.NUMBER, "rework to, rework step"),
    Column(("same_machine_as",), "Same machine as step", Cell.NUMBER, "same machine as"),
), "routing, routings, flows, process flows, steps, operations")

DEMAND = Sheet("Demand", ("product", "demand"),
               "Mean lots by period. Periods past the horizon serve the look-ahead.",
               names="forecast, demand forecast, orders")
PLANS = Sheet("Plans", ("plan",), "Lots to release, by plan, product and period.",
              names="releases, release plan, starts")
PRODUCT_PERIODS = Sheet("Products by period", ("product",),
                        "Costs and limits that change by period, and frozen releases.")
COMPONENT_PERIODS = Sheet("Components by period", ("component",),
                          "Prices, costs and limits that change by period, and what is on order.")

SETUPS = Sheet("Setups", ("station", "setups"), "Changes of setup. An empty From means any.", (
    owner("station", STATION_NAMES),
    _usual(("from",), "From setup", Cell.NAME, "from"),
    _needed(("to",), "To setup", Cell.NAME, "to"),
    _usual(("minutes",), "Time (minutes)", Cell.MINUTES, "setup time, minutes", default=0),
    Column(("least_run",), "Least run (lots)", Cell.NUMBER, "min run"),
), "changeovers")

MAINTENANCE = Sheet("Maintenance", ("station", "maintenance"), "Due by days or by wafers.", (
    owner("station", STATION_NAMES),
    _LABEL,
    *distribution("minutes", "Duration", "time, minutes", usual=True),
    _usual(("every_days",), "Interval (days)", Cell.DAYS, "every days, every"),
    Column(("every_wafers",), "Wafers between", Cell.NUMBER, "every wafers"),
    Column(("first",), "First due (same unit)", Cell.NUMBER, "first"),
), "pm")

HOT_LOTS = Sheet("Hot lots", ("product", "hot_lots"), "Releases with a priority of their own.", (
    owner("product", PRODUCT_NAMES),
    _LABEL,
    _needed(("share",), "Share of releases", Cell.SHARE, "share"),
    _PRIORITY,
    _DUE,
))

SHIFTS = Sheet("Shifts", ("calendar", "shifts"), "When each calendar's stations are open.", (
    owner("calendar"),
    _usual(("days",), "Days", Cell.WEEKDAYS, "weekdays, day", default=list(WEEKDAYS)),
    _usual(("start",), "Start", Cell.CLOCK, "from, start time", default="00:00"),
    _usual(("end",), "End", Cell.CLOCK, "to, end time", default="24:00"),
    Column(("staffed_share",), "Share staffed", Cell.LARGE_SHARE, "staffed share, staffed"),
), "calendars")
NO_SHIFTS = "Round the clock"
"""Under Days, for a calendar that has no shifts."""

HOLIDAYS = Sheet("Holidays", ("calendar", "holidays"), "Dates, or day numbers from 0.", (
    owner("calendar"),
    _needed(("day",), "Day", Cell.WHEN, "date, holiday"),
))

DOWNTIME = Sheet("Downtime", ("downtime",), "Planned closures. No station means the whole fab.", (
    _LABEL,
    _usual(("station",), "Station", Cell.NAME, STATION_NAMES, refers="station"),
    _usual(("machines",), "Machines", Cell.NUMBER, "machines down"),
    _needed(("start",), "Start", Cell.WHEN, "from"),
    _needed(("end",), "End", Cell.WHEN, "to, until"),
), "shutdowns")

TRANSPORT = Sheet("Transport", ("transport",), "Moves between locations. Empty means any.", (
    _usual(("from",), "From location", Cell.NAME, "from"),
    _usual(("to",), "To location", Cell.NAME, "to"),
    *distribution("minutes", "Move time", "time, transport time, minutes", usual=True),
), "moves")

COMPONENTS = Sheet("Components", ("component",), "Bought parts and materials.", (
    _needed(("name",), "Component", Cell.NAME, "material, name"),
    _usual(("initial_stock",), "Initial stock (units)", Cell.NUMBER, "stock, on hand", default=0),
    _usual(("lead_days",), "Lead time (days)", Cell.DAYS, "lead days", default=0),
    _usual(("order_multiple",), "Order multiple (units)", Cell.NUMBER, "multiple", default=1),
    _usual(("price",), "Price (per unit)", Cell.NUMBER, "unit price"),
    Column(("holding_cost_per_day",), "Holding cost (per unit per day)", Cell.DAILY,
           "holding cost per day"),
    Column(("supply_limit",), "Supply limit (units)", Cell.NUMBER),
), "materials")

BILL = Sheet("Bill of materials", ("product", "bill_of_materials"), "What a released lot uses.", (
    owner("product", "product name"),
    _needed(("component",), "Component", Cell.NAME, "material", refers="component"),
    _needed(("units",), "Units per lot", Cell.NUMBER, "units, quantity, qty"),
), "bom")

LOTS = Sheet("Lots in the fab", ("snapshot", "lots"), "Each lot, and the step it waits for.", (
    _usual(("lot",), "Lot", Cell.NAME, "lot id, lot name"),
    _needed(("product",), "Product", Cell.NAME, PRODUCT_NAMES, refers="product"),
    _needed(("step",), "Step", Cell.NUMBER, "step number"),
    _PRIORITY,
    _DUE,
), "snapshot, wip, lots")

WHAT_IF = Sheet("What if", ("scenario", "changes"), "A row for each change of a scenario.", (
    owner("scenario"),
    _usual(("kind",), "Change", Cell.WORD, "kind", choices=tuple(KEYS)),
    _usual(("station",), "Station", Cell.NAME, STATION_NAMES, refers="station"),
    _usual(("product",), "Product", Cell.NAME, PRODUCT_NAMES, refers="product"),
    _usual(("machines",), "Machines", Cell.NUMBER),
    _usual(("factor",), "Factor", Cell.NUMBER),
    _usual(("start",), "Start", Cell.WHEN),
    _usual(("end",), "End", Cell.WHEN),
    _usual(("first_period",), "First period", Cell.NUMBER),
    _usual(("last_period",), "Last period", Cell.NUMBER),
))

OTHER_KEYS = Sheet("Other keys", (), "Keys of the study file that have no column, as JSON.", (
    _needed(("key",), "Key", Cell.NAME),
    _needed(("value",), "Value", Cell.NAME),
))
# fmt: on

SHEETS = (
    *(SETTINGS, STATIONS, PRODUCTS, ROUTES, DEMAND, PLANS, PRODUCT_PERIODS, HOT_LOTS, SETUPS),
    *(MAINTENANCE, SHIFTS, HOLIDAYS, DOWNTIME, TRANSPORT, COMPONENTS, COMPONENT_PERIODS, BILL),
    *(LOTS, WHAT_IF, OTHER_KEYS),
)
READ_ME = "Read me"

# The keys that may be a list by period, and what their rows are called.
FIGURES = {
    "product": {
        **{key: PRODUCTS.column(key).header for key in BY_PERIOD["product"]},
        "frozen_releases": "Frozen releases (lots)",
    },
    "component": {
        **{key: COMPONENTS.column(key).header for key in BY_PERIOD["component"]},
        "on_order": "On order (units)",
    },
}
