"""`fabplan-cli baselines`."""

import pytest

import engine
from engine.planning.baselines.result import NAMES, Baselines


def test_the_plans_are_saved_and_set_against_the_front(answer, no_training):
    found = answer("baselines", "small.fabplan", "--fill-rate", "0.7", "-o", "out.fabplan")
    project = engine.open_project("out.fabplan")
    assert tuple(found["baselines"]) == NAMES and project.front.is_current(project.study)
    assert project.finding(Baselines).is_current(project.study)
    for name, each in found["baselines"].items():
        assert list(project.study.plan(name).releases["Logic"]) == each["releases"]["Logic"]
        saving = each["saving"]
        assert saving["share"] == pytest.approx(saving["value"] / saving["cost"])


def test_without_a_front_it_says_how_to_get_one(cli):
    status, output, _ = cli("baselines", "small.toml", "--with", "des")
    assert status == 0 and "Linear program" in output and "optimize" in output
    status, _, messages = cli("baselines", "small.toml", "--fill-rate", "95")
    assert status == 2 and "such as 0.95" in messages
