"""`fabplan-cli learn-demand`."""

import pytest

from engine import read_study
from engine.demand.outlook import Forecast
from engine.files.open import open_project


@pytest.fixture(autouse=True)
def _history(tmp_path):
    rows = [f"2026-03-{day:02},250,{50 + day % 3}" for day in range(1, 29)]
    (tmp_path / "past.csv").write_text("\n".join(["date,LOGIC,DRAM", *rows]))


def test_the_saved_study_holds_the_history_in_lots_and_can_be_scored(answer, tmp_path):
    options = "--model", "ar", "--units-per-lot", "25", "--units-per-lot", "Memory=10"
    told = answer(
        "learn-demand", "small.toml", "past.csv", *options, "--match", "Memory=dram", "-o", "o.toml"
    )
    logic, memory = (each.demand for each in read_study(tmp_path / "o.toml").products)
    assert (logic.history, logic.mean) == ((10,) * 28, (10,) * 3)
    assert memory.history[:3] == (5.1, 5.2, 5)
    assert told["matches"] == {"Logic": "LOGIC", "Memory": "DRAM"}
    assert 'Product "Logic", demand, mean' in [change["place"] for change in told["changes"]]
    assert answer("evaluate", "o.toml", "--with", "des", "--replications", "4")["plans"]


def test_a_project_keeps_its_metamodel_and_gains_the_forecast(answer, tmp_path):
    told = answer(
        "learn-demand", "small.fabplan", "past.csv", "--model", "naive", "-o", "o.fabplan"
    )
    assert told["current_metamodels"] == ["flow"]
    assert any('"Memory"' in note for note in told["notes"])
    assert open_project(str(tmp_path / "o.fabplan")).finding(Forecast).model == "naive"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--model", "garch"), 'did you mean "ar-garch"'),
        (("--match", "Logic"), "must be PRODUCT=NAME"),
        (("--match", "Memory=SRAM"), 'no product "SRAM"'),
        (("--match", "Logic="), "say which is which"),
        (("--units-per-lot", "many"), "must be a number"),
        (("--units-per-lot", "Logik=3"), 'did you mean "Logic"'),
    ],
)
def test_bad_options_are_named(cli, options, cause):
    status, _, messages = cli("learn-demand", "small.toml", "past.csv", *options, "-o", "o.toml")
    assert status == 2 and cause in " ".join(messages.split())
