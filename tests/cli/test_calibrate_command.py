import numpy as np
import pytest

from engine.files.open import open_project
from engine.files.study_file import write_study
from engine.shopfloor.calibration.result import Calibration
from tests.builders import build_study, product, station

NAME = "A.process_minutes.mean"
COMMAND = ("calibrate", "delay.toml", "times.csv", "--events", "2e5")


@pytest.fixture(autouse=True)
def files(tmp_path):
    wait = station(minutes={"dist": "gamma", "mean": 50, "sd": 10}, delay=True)
    write_study(build_study([wait], [product()]), tmp_path / "delay.toml")
    times = np.random.default_rng(0).gamma(25, 70 / 25, 100)
    (tmp_path / "times.csv").write_text("cycle_minutes\n" + "\n".join(map(str, times)))


def test_the_tuned_fab_and_its_finding_are_saved(answer, tmp_path):
    fields = answer(*COMMAND, "--parameter", f"{NAME}=40:100", "-o", "tuned.fabplan")
    found, upcoming = fields["parameters"][NAME], fields["next_cycle_minutes"]
    assert 63 < found["low"] < 70 < found["high"] < 77
    assert [upcoming["low"], upcoming["high"]] == pytest.approx([45.3, 100], rel=0.1)
    assert len(fields["changes"]) > 0
    project = open_project(tmp_path / "tuned.fabplan")
    assert project.study.stations[0].process_minutes.mean == pytest.approx(found["mean"], rel=1e-4)
    assert project.finding(Calibration).is_applied(project.study)


def test_a_study_saved_as_a_study_is_not_said_to_lose_anything(answer):
    fields = answer(*COMMAND, "--parameter", f"{NAME}=40:100", "-o", "tuned.toml")
    assert "holds only" not in str(fields["cautions"])


def test_people_get_tables_and_cautions(cli):
    status, output, messages = cli(*COMMAND, "--parameter", f"{NAME}=40:68")
    assert status == 0
    assert "Simulated after" in output
    assert "high edge" in messages


@pytest.mark.parametrize(
    ("parameter", "cause"), [(f"{NAME}=40", "NAME=LOW:HIGH"), ("A.speed=1:2", "delay.toml")]
)
def test_a_faulty_parameter_is_bad_input(cli, parameter, cause):
    status, _, messages = cli(*COMMAND, "--parameter", parameter)
    assert status == 2
    assert cause in messages
