"""Tables and load warnings on a fab with areas, calendars, scrap and pure delays."""

import re

import pytest

from engine import Study, write_study
from engine.cli.periods import period_starts
from tests.builders import build_study, constant, product, station


def write_fab(downtime=()):
    """A day's 16 starts need half of the saw's 16 hours, and two thirds of the oven's 24."""
    stations = [station("Saw", 30, area="Back"), station("Oven", 60, area="Hot")]
    route = ["Saw", "Oven", {"station": "Rest", "scrap_share": 0.25}]
    products = [product(route=route, demand=[12] * 3, warm_up_lots_per_period=16)]
    plans = [{"name": "level", "releases": {"P": [16] * 3}}]
    study = build_study(
        [*stations, station("Rest", delay=True)], products, plans, start_date="2027-01-04"
    )
    tables = study.to_dict()
    tables["calendar"] = [{"name": "Days", "shifts": [{"start": "06:00", "end": "22:00"}]}]
    tables["station"][0]["calendar"] = "Days"
    write_study(Study.from_dict(tables | {"downtime": downtime}), "fab.toml")


def tables_in(output):
    """Each as rows of cells, the headings first."""
    blocks = [block.splitlines() for block in output.split("\n\n") if "\n--" in block]
    return [[re.split(r"\s{2,}", line) for line in (rows[0], *rows[2:])] for rows in blocks]


def test_capacity_ranks_machines_and_shows_shifts_and_yield(cli, answer):
    write_fab()
    stations, products = tables_in(cli("capacity", "fab.toml")[1])
    assert stations[1:] == [
        ["Oven", "Hot", "1", "100.0%", "66.7%"],
        ["Saw", "Back", "1", "66.7%", "50.0%"],
    ]
    assert dict(zip(*products, strict=True))["Yield"] == "75.0%"
    found = answer("capacity", "fab.toml")
    assert found["availabilities"] == {"Saw": pytest.approx(2 / 3), "Oven": 1}
    assert (found["delays"], found["cautions"]) == (["Rest"], [])


def test_loads_and_warnings_count_planned_downtime(cli, answer):
    write_fab([{"station": "Oven", "start": 1, "end": 1.5}])
    (caution,) = answer("capacity", "fab.toml")["cautions"]
    assert '"Oven", at 133% in period 2 (2027-01-05)' in caution
    loads = tables_in(cli("evaluate", "fab.toml", "--with", "des", "--replications", 1)[1])[-1]
    assert loads[1] == ["level", "Oven", "Hot", "133%", "2 (2027-01-05)", "1-3"]
    assert [row[1] for row in loads[2:]] == ["Saw"]


def test_a_station_closed_for_a_whole_period_gets_no_absurd_figure(answer):
    write_fab([{"station": "Oven", "start": 1, "end": 2}])
    assert "at over 10,000%" in answer("capacity", "fab.toml")["cautions"][0]


def test_simulate_warns_where_downtime_overloads_this_run(answer):
    write_fab([{"station": "Oven", "start": 1, "end": 6}])
    short, long = (answer("simulate", "fab.toml", "--days", days)["cautions"] for days in (10, 50))
    assert '"Oven" to 133%' in short[0] and not long


def test_simulate_ranks_machines_and_lists_delays_apart(cli):
    write_fab()
    products, stations, delays = tables_in(cli("simulate", "fab.toml", "--days", 30)[1])
    assert [row[0] for row in stations[1:] + delays[1:]] == ["Oven", "Saw", "Rest"]
    assert dict(zip(stations[0], stations[2], strict=True))["Closed"] == "33.3%"
    assert "Scrapped a day" in products[0]


@pytest.mark.parametrize(
    ("of_station", "of_product", "columns"),
    [
        ({}, {}, set()),
        ({"area": "Hot"}, {}, {"Area"}),
        ({"maintenance": [{"every_days": 2, "minutes": constant(5)}]}, {}, {"Maintenance"}),
        ({}, {"route": [{"station": "A", "setup": "red"}]}, {"Setup"}),
        ({}, {"hot_lots": [{"share": 0.1, "priority": 1}]}, {"Of hot lots"}),
    ],
)
def test_a_column_comes_only_with_its_feature(cli, of_station, of_product, columns):
    write_study(build_study([station(**of_station)], [product(**of_product)]), "a.toml")
    output = cli("simulate", "a.toml", "--days", 5)[1] + "\n" + cli("capacity", "a.toml")[1]
    optional = {"Area", "Setup", "Maintenance", "Closed", "Of hot lots", "Scrapped a day", "Yield"}
    assert {name for rows in tables_in(output) for name in rows[0]} & optional == columns


def test_periods_that_start_within_a_day_show_the_time():
    study = build_study(None, [product(demand=[1, 1])], period_days=1.5, start_date="2027-01-31")
    assert period_starts(study.horizon) == ["2027-01-31 00:00", "2027-02-01 12:00"]
