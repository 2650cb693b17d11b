import pytest

from engine import capacity
from engine.files.examples import example_text, read_example
from engine.files.study_file import format_study, parse_study


@pytest.fixture(scope="module")
def study():
    return read_example("full-size")


def test_it_is_of_full_size(study):
    assert len(study.stations) == 100
    assert 950 <= sum(station.machines for station in study.stations) <= 1100
    assert all(350 <= len(product.route) <= 600 for product in study.products)
    assert 390 <= sum(product.warm_up_rate for product in study.products) <= 410
    assert max(capacity(study).loads.values()) == pytest.approx(0.93, abs=0.005)


def test_it_uses_every_key_of_a_step(study):
    steps = [step for product in study.to_dict()["product"] for step in product["route"]]
    # Its batch sizes are the stations'.
    assert set().union(*steps) == set(type(study.products[0].route[0]).model_fields) - {"batch"}


def test_a_big_study_is_written_with_a_line_for_each_step_and_lot(study):
    text = format_study(study)
    lines = text.decode().splitlines()
    steps = sum(len(product.route) for product in study.products)
    assert sum(line.startswith("    { station = ") for line in lines) == steps
    assert sum(line.startswith("    { lot = ") for line in lines) == len(study.snapshot.lots)
    assert {"start_date = 2027-01-04", "start = 2027-03-15"} <= set(lines)
    assert example_text("full-size").replace(b"\r\n", b"\n").endswith(text)
    assert parse_study(text) == study
