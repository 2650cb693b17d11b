"""The real testbed, which is not shipped. SMT2020_HVLM names its folder."""

import os
from pathlib import Path

import pytest

from engine import capacity
from engine.files.smt2020 import import_smt2020
from engine.files.snapshot_file import read_snapshot
from engine.files.study_file import format_study, parse_study

FOLDER = os.environ.get("SMT2020_HVLM", "")

pytestmark = pytest.mark.skipif(not FOLDER, reason="SMT2020_HVLM is not set")


@pytest.fixture(scope="module")
def study():
    return import_smt2020(FOLDER).study


def test_it_has_the_published_size(study):
    tools = [station.machines for station in study.stations if not station.delay]
    assert (len(tools), sum(tools), len(study.snapshot.lots)) == (105, 1043, 2255)
    assert [len(product.route) for product in study.products] == [583, 343]
    assert sum(product.warm_up_rate for product in study.products) == pytest.approx(400, abs=0.5)


def test_it_has_the_known_load_and_raw_process_times(study):
    found = capacity(study)
    assert max(found.loads.values()) == pytest.approx(0.98, abs=0.005)
    days = [hours / 24 for hours in found.raw_process_hours.values()]
    assert days == pytest.approx([27.2, 16.0], abs=0.05)


def test_both_readers_agree_on_its_wip(study):
    assert read_snapshot(Path(FOLDER) / "WIP.txt", study) == study


def test_it_survives_a_study_file(study):
    assert parse_study(format_study(study)) == study
