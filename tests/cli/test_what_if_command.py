import pytest

from engine import open_project

QUICK = ("--population", 4, "--generations", 1, "--replications", 32, "--fill-rate", 0.6)


def test_a_scenario_from_options_is_saved_and_not_run_twice(answer, cli, monkeypatch):
    changes = ("--demand", "Logic=1.5@2..3", "--down", "Oven=1@0..1.5", "--name", "=1+1")
    first = answer("what-if", "small.fabplan", *changes, *QUICK, "-o", "out.fabplan")
    (found,) = first["scenarios"]
    assert found["changes"] == [
        "1 machine at Oven down from day 0 to day 1.5",
        "Demand for Logic up 50% in periods 2 to 3",
    ]
    own, base = found["plan_fill_rate"], first["base"]["plan_fill_rate"]
    gap = own["level"]["value"] - base["level"]["value"]
    assert own["difference"]["value"] == pytest.approx(gap) and gap < 0
    assert [each.name for each in open_project("out.fabplan").study.scenarios] == ["=1+1"]

    monkeypatch.setattr("engine.planning.what_if.comparing.measure", pytest.fail)
    assert answer("what-if", "out.fabplan", *QUICK)["scenarios"] == [found]
    assert "=1+1: The same plan costs" in cli("what-if", "out.fabplan", *QUICK)[1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ((), "no scenarios"),
        (("--scenario", "x"), 'no scenario named "x"'),
        (("--machines", "Etch=-1"), "no machines"),
        (("--machines", "2"), "station is missing"),
        (("--down", "Etch=all"), "must read STATION=N@START..END"),
        (("--demand", "nan"), "must be a number"),
        (("--demand", "2@3..1"), "before the first"),
        (("--usual", "--replications", 1), "at least 2"),
    ],
)
def test_a_wrong_option_is_named(cli, options, cause):
    status, output, messages = cli("what-if", "small.fabplan", *options)
    assert (status, output) == (2, "") and cause in messages
