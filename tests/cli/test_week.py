"""Freezing, rolling forward and loading a snapshot."""

from pathlib import Path

import pytest

import engine
from engine import open_project, write_study
from tests.builders import build_study, product

ROLL = ("roll", "small.fabplan", "--plan", "ahead", "-o", "next.fabplan")


@pytest.fixture(autouse=True)
def lots(tmp_path):
    (tmp_path / "lots.csv").write_text("lot,product,step\na,Logic,3\nb,Logic,1\nc,Memory,2\n")


def test_a_snapshot_keeps_the_metamodel_current(answer, small_project):
    found = answer("snapshot", "small.fabplan", "lots.csv", "--stock", "Memory=-3", "-o", "a")
    saved = open_project("a")
    assert [(lot.lot, lot.step) for lot in saved.study.snapshot.lots] == [
        ("a", 3),
        ("b", 1),
        ("c", 2),
    ]
    assert [each.initial_stock for each in saved.study.products] == [2, -3]
    assert saved.current_metamodel() == small_project.current_metamodel()
    assert (found["wip_lots"], found["current_metamodels"]) == ({"Logic": 2, "Memory": 1}, ["flow"])


def test_writing_a_project_as_a_study_says_what_is_left_out(answer):
    found = answer("snapshot", "small.fabplan", "lots.csv", "-o", "small.toml")
    assert len(engine.read_study("small.toml").snapshot.lots) == 3
    assert found["current_metamodels"] == []
    assert "holds only the study" in found["cautions"][0]


def test_freeze_commits_the_first_periods_and_zero_frees_them(cli, answer):
    command = ("freeze", "small.toml", "--plan", "ahead", "-o", "small.toml", "--periods")
    assert cli(*command, 2)[1].splitlines()[4].split() == ["1", "12", "5.5"]
    frozen = [each.frozen_releases for each in engine.read_study("small.toml").products]
    assert frozen == [(12, 12), (5.5, 5)]
    assert answer(*command, 0)["frozen_releases"] == {"Logic": [], "Memory": []}


def test_a_plan_frozen_from_the_front_outlasts_it(cli, answer, small_project):
    command = ("freeze", "small.fabplan", "--front", 2, "-o", "small.fabplan", "--periods")
    assert [answer(*command, count)["plan"] for count in (0, 1)] == ["front 2", "front 2 (2)"]
    study, chosen = open_project("small.fabplan").study, small_project.front.points[1].releases
    assert tuple(study.plan("front 2").releases.values()) == chosen
    assert [each.frozen_releases for each in study.products] == [row[:1] for row in chosen]
    status, _, messages = cli(*command, 1)
    assert status == 2 and "optimize again" in messages


def test_roll_estimates_as_the_engine_does(answer, small_project):
    study = small_project.study
    rolled = engine.roll_forward(study, study.plan("ahead"), seed=4)
    found, saved = answer(*ROLL, "--seed", 4), open_project("next.fabplan")
    assert (saved.study, found["notes"]) == (rolled.study, list(rolled.notes))
    assert found["estimated"] == {"wip_lots": True, "stock": ["Logic", "Memory"]}
    assert saved.current_metamodel()


def test_roll_simulates_nothing_when_all_is_known(answer, monkeypatch):
    monkeypatch.setattr("engine.planning.rolling.snapshot_after", None)
    found = answer(*ROLL, "--snapshot", "lots.csv", "--stock", 7, "--stock", "Logic=-1")
    assert found["wip_lots"] == {"Logic": 2, "Memory": 1}
    assert found["stock"] == {"Logic": -1, "Memory": 7}
    assert not [note for note in found["notes"] if "estimate" in note or "snapshot" in note]


@pytest.mark.parametrize(
    ("known", "guessed"),
    [
        (("--snapshot", "lots.csv"), ["stock of Logic, Memory is"]),
        (("--stock", 3), ["lots now in the fab"]),
        (("--stock", "Logic=3"), ["lots now in the fab", "stock of Memory is"]),
    ],
)
def test_roll_calls_only_estimates_estimates(answer, known, guessed):
    notes = [note for note in answer(*ROLL, *known)["notes"] if "estimate" in note]
    assert all(words in note for words, note in zip(guessed, notes, strict=True))


def test_roll_refreezes_and_counts_due_dates_from_the_new_start(answer):
    plans = [{"name": "p", "releases": {"P": [4, 5, 6]}}]
    products = [product(demand=[5, 5, 5], frozen_releases=[4])]
    write_study(build_study(None, products, plans, start_date="2027-01-04"), "a.toml")
    Path("lots.csv").write_text("lot,product,step,due date\na,P,1,2027-01-08\n")
    known = ("--snapshot", "lots.csv", "--stock", 0)
    found = answer("roll", "a.toml", "--plan", "p", *known, "--refreeze", "-o", "a.toml")
    assert (found["period_starts"][0], found["frozen_releases"]) == ("2027-01-05", {"P": [5]})
    assert engine.read_study("a.toml").snapshot.lots[0].due_days == 3


def test_a_periods_real_demand_joins_the_history(cli, answer, small_project):
    tables = small_project.study.to_dict()
    tables["product"][0]["demand"] |= {"model": "naive", "history": [9, 12, 10, 11]}
    write_study(engine.Study.from_dict(tables), "learnt.toml")
    command = ("roll", "learnt.toml", "--plan", "ahead", "-o", "next.toml", "--demand")
    answer(*command, "Logic=17")
    assert engine.read_study("next.toml").products[0].demand.history == (9, 12, 10, 11, 17)
    status, _, messages = cli(*command, "Logic=-1")
    assert status == 2 and "--demand: must be a number of lots from 0" in messages
