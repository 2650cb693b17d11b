"""Several products, least fill rates and the look-ahead on the command line."""

import pytest

from engine import Study, open_project, write_study
from tests.small_fab import small_tables

QUICK_SEARCH = ("--population", 16, "--generations", 2, "--replications", 64)
SIMULATED = ("--with", "des", "--replications", 16)


def test_evaluate_gives_peak_loads_and_the_bottleneck_of_each_period(cli, answer):
    plan = answer("evaluate", "small.toml", *SIMULATED)["plans"]["chase"]
    assert plan["peak_loads"]["Etch"] == {"load": pytest.approx(16 / 24), "period": 3}
    assert plan["bottlenecks"] == ["Etch"] * 3
    output = cli("evaluate", "three-products", "--plan", "follow demand", *SIMULATED)[1]
    for line in ("Litho 94% 3 1-5", "Etch 97% 7 6-8", "Furnace 98% 11 9-13"):
        assert line in " ".join(output.split())


def test_evaluate_marks_a_missed_least_fill_rate_and_names_the_look_ahead(cli, answer):
    assert "over the horizon." in cli("evaluate", "small.toml", *SIMULATED)[1]
    tables = small_tables()
    tables["horizon"]["look_ahead_periods"] = 2
    tables["product"][0]["least_fill_rate"], tables["product"][1]["least_fill_rate"] = 0.01, 0.99
    write_study(Study.from_dict(tables), "strict.toml")
    found = answer("evaluate", "strict.toml", *SIMULATED)
    plan = found["plans"]["chase"]
    assert plan["below_least_fill_rate"] == ["Memory"] and found["look_ahead_periods"] == 2
    text = " ".join(cli("evaluate", "strict.toml", *SIMULATED)[1].split())
    assert f"chase Logic {plan['product_fill_rates']['Logic']:.2%}" in text
    assert "below 99.00%" in text and "horizon and 2 periods past it" in text


def test_optimize_keeps_to_least_fill_rates_and_saves_them(answer, no_training):
    limits = ("--least-fill-rate", 0.5, "--least-fill-rate", "Memory=0.8")
    found = answer("optimize", "small.fabplan", "-o", "out.fabplan", *limits, *QUICK_SEARCH)
    assert [p.least_fill_rate for p in open_project("out.fabplan").study.products] == [0.5, 0.8]
    for point in found["front"]:
        rates = point["product_fill_rates"]
        assert rates["Logic"] >= 0.5 and rates["Memory"] >= 0.8
    assert found["scored_with"] == "flow"


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ("95", "from 0 to 1"),
        ("nan", "from 0 to 1"),
        ("Logic=", "from 0 to 1"),
        ("Logik=1", "Logic"),
    ],
)
def test_a_bad_least_fill_rate_is_refused_before_training(cli, no_training, given, said):
    status, _, messages = cli("optimize", "small.toml", "--least-fill-rate", given)
    assert status == 2 and "--least-fill-rate" in messages and said in messages
