import datetime as dt

import pytest
from openpyxl import Workbook

from engine.errors import InputError
from engine.files.workbook import import_table, read_workbook
from engine.study import Distribution, Study
from engine.tables.form import Choices, Pasted, Question
from tests.builders import build_study, product, station
from tests.study.full_fab import full_tables

GAMMA = {"dist": "gamma", "mean": 60, "sd": 6}
FAB = build_study(
    [station("Litho", GAMMA, machines=2, area="Photo"), station("Etch"), station("007")],
    [product("Logic", ["Litho", "Etch"], [1, 1, 1]), product("Memory", ["Etch"], [2, 2, 2])],
    [{"name": "level", "releases": {"Logic": [1, 1, 1], "Memory": [2, 2, 2]}}],
    period_days=7,
    start_date=dt.date(2027, 1, 4),
)


def merged(kind, text, study=FAB, **choices):
    """Rows end at a slash with spaces around it, and cells at a bar."""
    pasted = Pasted(text.replace(" / ", "\n").replace("|", "\t"))
    return import_table(kind, pasted, study, Choices(**choices))


def said(loaded, words):
    return any(words in note for note in loaded.notes)


def route(study, at=0):
    return [step.station for step in study.products[at].route]


def book(path, **sheets):
    made = Workbook()
    made.remove(made.active)
    for name, rows in sheets.items():
        page = made.create_sheet(name)
        for row in rows:
            page.append(row)
    made.save(path / "My fab.xlsx")
    return path / "My fab.xlsx"


def test_stations_are_updated_by_name_and_keep_the_rest():
    loaded = merged("stations", "Time (h)|Owner|Tool group / 2|Ann| LITHO / 0.5|Bo|Oven")
    litho, etch, _, oven = loaded.study.stations
    assert (litho.name, litho.machines, litho.area) == ("Litho", 2, "Photo")
    assert litho.process_minutes == Distribution(dist="gamma", mean=120, sd=12)
    assert oven.process_minutes == Distribution(dist="constant", mean=30)
    assert etch == FAB.stations[1]
    for words in ('"Owner"', '"LITHO" as "Litho"', "constant: Oven", "has one: Oven"):
        assert said(loaded, words)


@pytest.mark.parametrize(
    ("columns", "up", "down"),
    [
        ("MTBF (h)|MTTR (h) / Etch|18|2", 1080, 120),
        ("Availability|MTTR / Etch|90%|2 h", 1080, 120),
        ("Availability (%)|MTBF (hours) / Etch|90|18", 1080, 120),
        ("Uptime / Etch|0.9", 2160, 240),
    ],
)
def test_failures_follow_from_any_two_figures(columns, up, down):
    etch = merged("stations", f"Station|{columns}").study.stations[1]
    assert (etch.minutes_to_failure.mean, etch.minutes_to_repair.mean) == pytest.approx((up, down))
    assert etch.minutes_to_failure.dist == "exponential"


def test_a_time_with_no_unit_is_asked_about():
    with pytest.raises(Question):
        merged("stations", "Station|Process time / Etch|2")
    loaded = merged("stations", "Station|Process time / Etch|2", duration_unit="hours")
    assert loaded.study.stations[1].process_minutes.mean == 120


@pytest.mark.parametrize(
    "text",
    [
        "Product|Station / Logic|Etch / Logic|007 / Logic|Litho",
        "Seq|Part|Tool / 100|logic|litho / 10|Logic|Etch / 20|Logic|007",
        "Product|Step|Station / Logic|1|Etch / |2|007 / |3|Litho",
        "Product|Step 1|Step 2|Step 3|Step 4 / Logic|Etch|007|Litho|",
        "Product|Station 1|Station 2|Station 3 / Logic|Etch|007|Litho",
        "Product|1|2|3 / Logic|Etch|007|Litho",
        "Product|Operation|Tool / Logic|30|Litho / Logic|10|Etch / Logic|20|007",
        "Product|Step|Tool / Logic|Metal 3|Etch / Logic|Via 2|007 / Logic|Metal 1|Litho",
        "Step|Logic / 2|007 / 1|Etch / 3|Litho",
        "Product|Route / Logic|Etch > 007 > Litho",
        "Product|Route|| / Logic|Etch|007|Litho",
    ],
)
def test_routes_in_every_layout(text):
    study = merged("routes", text).study
    assert route(study) == ["Etch", "007", "Litho"]
    assert study.products[1] == FAB.products[1]


def test_rework_goes_by_the_tables_step_numbers():
    text = "Product|Step|Station|Rework %|Rework to|Yield / New|30|Etch|5|20|98% / New|20|Litho|||"
    loaded = merged("routes", text + " / New|10|007|||")
    last = loaded.study.products[2].route[2]
    assert (last.rework_share, last.rework_to, last.scrap_share) == (0.05, 2, 0.02)
    assert loaded.study.plans[0].releases["New"] == (0, 0, 0)
    assert said(loaded, "With no demand given")


def test_a_new_step_leaves_the_others_their_keys_and_their_lots():
    text = "Product|Route / Logic|Cool, Litho, Oven, Litho, Cool"
    study = merged("routes", text, Study.from_dict(full_tables())).study
    steps = study.products[0].route
    assert (steps[1].name, steps[3].same_machine_as, steps[3].rework_to) == ("Expose", 2, 3)
    assert [lot.step for lot in study.snapshot.lots] == [3, 5]


def test_a_cost_by_the_week_becomes_one_by_the_day():
    loaded = merged("products", "Product|WIP cost (per week)|Lot size / Memory|70|24")
    memory = loaded.study.products[1]
    assert (memory.wip_cost_per_day, memory.wafers_per_lot) == (pytest.approx(10), 24)


LAYOUTS = [
    "Week|Logic|Memory|Total / 1|5|8|13 / 2|6|9|15 / 3|7|10|17 / Total|18|27|45",
    "memory|LOGIC / 8|5 / 9|6 / 10|7",
    "|Logic|Memory / Week 1|5|8 / Week 2|6|9 / Week 3|7|10",
    "Date|Logic|Memory / 2027-01-18|7|10 / 2027-01-04|5|8 / 2027-01-11|6|9",
    "Product|1|2|3|Total / Logic|5|6|7|18 / Memory|8|9|10|27 / Total|13|15|17|45",
    "Product|Week 1|Week 2|Week 3|Comment / Logic|5|6|7|firm / Memory|8|9|10|",
    "|W1|W2|W3 / Logic|5|6|7 / Memory|8|9|10",
    "Product|04.01.2027|11.01.2027|18.01.2027 / Logic|5|6|7 / Memory|8|9|10",
    "Product|46391|46398|46405 / Logic|5|6|7 / Memory|8|9|10",
    "Product|202701|202702|202703 / Logic|5|6|7 / Memory|8|9|10",
    "Product|4-Jan|11-Jan|18-Jan / Logic|5|6|7 / Memory|8|9|10",
    "Year|Week|Logic (lots)|Memory (lots) / 2027|1|5|8 / 2027|2|6|9 / 2027|3|7|10",
    "Product|2027-W01|2027-W02|2027-W03 / Logic|5|6|7 / Memory|8|9|10",
    "Product|Period|Lots / Logic|1|5 / Logic|2|6 / Logic|3|3 / Logic|3|4"
    " / Memory|3|10 / Memory|2|9 / Memory|1|8",
]


@pytest.mark.parametrize("text", LAYOUTS)
def test_demand_and_plans_in_every_layout(text):
    assert merged("demand", text).study.mean_demand().tolist() == [[5, 6, 7], [8, 9, 10]]
    level, new = merged("plans", text).study.plans
    assert (level, new.releases) == (FAB.plans[0], {"Logic": (5, 6, 7), "Memory": (8, 9, 10)})


def test_dates_are_placed_on_the_horizon():
    loaded = merged("demand", "Date|Logic / 2026-12-28|9 / 2027-01-11|4 / 2027-01-25|6")
    demand = loaded.study.products[0].demand
    assert (demand.mean, demand.beyond) == ((1, 4, 1), (6,))
    assert said(loaded, "before the horizon") and said(loaded, "keep what they had")


def test_a_named_plan_is_updated():
    plans = merged("plans", "Plan|Product|2 / Level|Logic|9 / rush|Memory|4").study.plans
    assert plans[0].releases == {"Logic": (1, 9, 1), "Memory": (2, 2, 2)}
    assert plans[1].releases == {"Logic": (1, 1, 1), "Memory": (0, 4, 0)}


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("stations", "Station|Tools / Etch|1 / Litho|0", 'row 3, column "Tools": must be at least'),
        ("stations", "Station|Tools / Etch|1 / Etch|2", "is in row 2 too"),
        ("stations", "Station|MTBF (h) / Etch|9", "row 2, Time to repair (minutes): is missing"),
        ("stations", "Station|Uptime / Etch|0", 'column "Uptime": must be above 0'),
        ("routes", "Product|Tool / Logic|Ecth", 'row 2, column "Tool": there is no station'),
        ("routes", "Product|Step|Tool / Logic|1|Etch / Logic|1|007", "has two steps 1"),
        ("routes", "Step|Tool / 1|Etch", "no column that names the product"),
        ("products", "Product|Stock / Flash|1", '"Flash" has no route'),
        ("demand", "Product|1|2 / Logik|1|2", 'did you mean "Logic"'),
        ("demand", "Product|1|2 / Logic|1|-2", 'row 2, column "2": must be at least 0'),
        ("demand", "Product|Jan|Feb / Logic|1|2", "its periods last 30 days"),
    ],
)
def test_a_fault_is_named_by_row_and_column(kind, text, words):
    with pytest.raises(InputError) as raised:
        merged(kind, text)
    assert words in str(raised.value)


STATIONS = [["Qty", "Work center", "Process time"], [2, "Litho", "1:30:00"], [1, "Etch", "45 min"]]
ROUTES = [["Product", "Step", "Station"], ["A", 20, "etch"], ["A", 10, "Litho "]]


def test_a_minimal_workbook_names_all_that_it_assumes(tmp_path):
    demand = [["Product", dt.date(2027, 3, 1), dt.date(2027, 3, 15)], ["a", 5, 6]]
    lots = [["Product", "Step"], ["A", 20]]
    path = book(tmp_path, Notes=[["x"]], Routing=ROUTES, tools=STATIONS, Demand=demand, WIP=lots)
    imported = read_workbook(path)
    study, horizon = imported.study, imported.study.horizon
    assert (study.name, route(study)) == ("My fab", ["Litho", "Etch"])
    assert [each.process_minutes.mean for each in study.stations] == [90, 45]
    assert (horizon.periods, horizon.period_days) == (2, 14)
    assert (horizon.start_date, study.snapshot.lots[0].step) == (dt.date(2027, 3, 1), 2)
    assert len(imported.reports) == 4
    for words in ('Sheets not used: "Notes"', "Time step (hours) = 4", "WIP cost", "Warm-up"):
        assert said(imported, words)


def test_a_fault_in_a_workbook_names_its_sheet(tmp_path):
    settings = [["Setting", "Value"], ["Periods", 2.5]]
    stations = [*STATIONS, [0, "Oven", "1 h"]]
    with pytest.raises(InputError) as raised:
        read_workbook(book(tmp_path, Settings=settings, Stations=stations, Routes=ROUTES))
    assert [fault.place for fault in raised.value.faults] == [
        'sheet "Settings", row 2, column "Value"',
        'sheet "Stations", row 4, column "Qty"',
    ]
    with pytest.raises(InputError, match='no sheet named "Routes"'):
        read_workbook(book(tmp_path, Stations=STATIONS))


def test_a_folder_of_files_is_a_workbook(tmp_path):
    (tmp_path / "routes.csv").write_text("Product;Station;Time (min)\nA;Saw;1,5\nA;saw;2,5\n")
    (tmp_path / "shifts.csv").write_text("Calendar,Days,Start,End\nDay,Mon-Wed,6am,2 pm\n")
    study = read_workbook(tmp_path).study
    assert [step.process_minutes.mean for step in study.products[0].route] == [1.5, 2.5]
    assert [each.name for each in study.stations] == ["Saw"]
    shift = study.calendars[0].shifts[0]
    assert (shift.days, shift.start, shift.end) == (("Mon", "Tue", "Wed"), "06:00", "14:00")


def test_wafers_and_rates_become_lots_a_period():
    text = "Station|Batch size (wafers)|Time (min/wafer) / Etch|160| / Litho||2"
    litho, etch, _ = merged("stations", text).study.stations
    assert (etch.batch, etch.per, litho.per) == ((1, 6), "lot", "wafer")
    logic = merged("products", "Product|Stock (wafers)|Lot size / Logic|100|20").study.products[0]
    assert logic.initial_stock == 5
    study = merged("demand", "Product|Wafers per day / Logic|50").study
    assert study.products[0].demand.mean == (14, 14, 14)


def test_a_deviation_takes_the_unit_of_its_mean():
    etch = merged("stations", "Station|Time (h)|SD / Etch|2|0.5").study.stations[1]
    assert etch.process_minutes == Distribution(dist="lognormal", mean=120, sd=30)


def test_a_question_names_its_sheet_and_a_choice_its_column(tmp_path):
    stations = [["Station", "Installed", "Time"], ["Litho", 3, 2], ["Etch", 1, 1]]
    path = book(tmp_path, Stations=stations, Routes=ROUTES)
    with pytest.raises(Question, match='sheet "Stations"'):
        read_workbook(path)
    choices = Choices(columns={"stations.machines": "Installed"}, duration_unit="hours")
    litho = read_workbook(path, choices).study.stations[0]
    assert (litho.machines, litho.process_minutes.mean) == (3, 120)
