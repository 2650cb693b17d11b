from pathlib import Path

import pytest

from engine import open_project, write_study
from engine.shopfloor.scans.example import example_log
from engine.shopfloor.scans.times import OperationTimes
from tests.builders import build_study, product, station

LOGS = Path(__file__).parents[2].parent / "shared" / "data" / "logs"
public_logs = pytest.mark.skipif(not LOGS.is_dir(), reason="the public logs are not here")


def fab(minutes):
    plans = [{"name": "level", "releases": {"P": [24]}}]
    return build_study([station(minutes=minutes, machines=2)], [product(demand=(24,))], plans)


@pytest.fixture(autouse=True)
def log(tmp_path):
    (tmp_path / "log.csv").write_text(example_log(fab(90), days=20))
    write_study(fab(10), tmp_path / "fab.toml")


def test_times_and_the_data_needed(answer, cli):
    found = answer("operation-times", "log.csv", "--machines", "A=2", "--error-minutes", 100)
    time = found["stations"]["A"]["P"]
    assert time["low"] <= 90 <= time["high"] < 91
    assert found["station_details"]["A"]["machines_given"]
    assert found["precision"]["A"]["buckets_for_error"] >= 1
    assert "2 (inferred)" in cli("operation-times", "log.csv", "--precision", 5)[1]


def test_a_plans_loading(answer, cli):
    found = answer("operation-times", "log.csv", "--fab", "fab.toml")
    assert found["loading"]["level"]["A"]["load"] == pytest.approx([0.75], abs=0.01)
    assert "Capacity loading of level" in cli("operation-times", "log.csv", "--fab", "fab.toml")[1]


def test_applying_shows_the_change_and_saves_it(answer):
    found = answer("operation-times", "log.csv", "--fab", "fab.toml", "--apply", "-o", "a.fabplan")
    project = open_project("a.fabplan")
    assert found["changes"]
    assert project.study.stations[0].process_minutes.mean == pytest.approx(90, abs=1)
    assert project.findings[OperationTimes.kind].stations["A"].machines == 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--machines", "A"), "STATION=N"),
        (("--machines", "A=0"), "from 1 to 100,000"),
        (("--machines", "B=2"), 'no station "B"'),
        (("--bucket-minutes", "nan"), "from 1"),
        (("--working-hours", "daytime"), "working hours read like"),
        (("--apply",), "needs a fab"),
        (("--fab", "fab.toml", "--plan", "none"), "fab.toml: there is no plan"),
    ],
)
def test_bad_options(cli, options, cause):
    status, output, messages = cli("operation-times", "log.csv", *options)
    assert (status, output) == (2, "")
    assert cause in messages


@public_logs
def test_a_real_log_becomes_a_fab_that_simulates(answer):
    found = answer("operation-times", LOGS / "log_levy_production.csv", "--first-fab", "shop.toml")
    run = answer("simulate", "shop.toml", "--days", 1500, "--replications", 4)
    assert run["lots_per_day"] == pytest.approx(225 / found["days"], rel=0.1)
    for name, station_ in found["station_details"].items():
        assert run["utilization"][name] == pytest.approx(station_["utilization"], abs=0.1)


@public_logs
def test_a_log_whose_dates_were_cut_off_is_refused(cli):
    status, _, messages = cli(
        "operation-times", LOGS / "log_levy_production_timestamps_damaged.csv"
    )
    assert status == 2
    assert 'row 2, column "Start Timestamp": "24:00.0" has no date' in messages
