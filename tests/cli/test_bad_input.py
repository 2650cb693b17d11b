import shlex
from pathlib import Path

import pytest

from engine import write_study
from tests.builders import build_study


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("", "required: COMMAND"),
        ("examples reference", "did you mean"),
        ("capacity gone.toml", "gone.toml: there is no such file"),
        ("capacity cut.fabplan", "cut.fabplan: is cut short"),
        ("capacity faulty.toml", 'faulty.toml: station "Oven", machnes: is not a known key'),
        ("train small.toml", "required: -o"),
        ("train small.toml -o gone/out.fabplan", "gone/out.fabplan: cannot be written"),
        ("train small.toml -o small.toml", "small.toml: a project is not a study file"),
        ("train small.toml -o notes.txt", "notes.txt: is not a project, and would be lost"),
        ("train small.toml -o out.fabplan --metamodel des", '--metamodel: "des" is not known'),
        ("evaluate small.toml --with flo", '--with: "flo" is not known; did you mean "flow"?'),
        ("evaluate small.toml --plan chse", 'small.toml: there is no plan named "chse"; did you'),
        ("evaluate planless.toml", "planless.toml: the study has no plans"),
        ("evaluate small.toml --replications 0", "--replications: must be a whole number"),
        ("evaluate small.toml --replications 99999999999999999999", "replications must be from"),
        ("evaluate small.toml --precision nan", "--precision: must be a number between"),
        ("evaluate small.toml --precision 0.1 --replications 9", "not allowed with"),
        ("evaluate small.toml --seed 99999999999999999999", "the seed must be"),
        ("evaluate small.toml --threads 99999", "threads must be from"),
        ("optimize small.toml -o .", "is a folder"),
        ("optimize small.toml --most-release Logik=3", 'did you mean "Logic"?'),
        ("optimize small.toml --most-release many", "--most-release: must be a number"),
        ("optimize small.toml --most-release 1,2", "has 2 value(s), but the horizon has 3"),
        ("optimize small.toml --least-release 20", "leaves no whole number of lots"),
        ("optimize small.fabplan --population 9999", "the population must be"),
        ("simulate small.toml --days inf", "--days: must be a number above 0"),
        ("simulate small.toml --days 5 --warm-up-days 5", "must be shorter"),
    ],
)
def test_bad_input_exits_with_2_before_any_long_work(cli, no_training, command, message):
    study = Path("small.toml").read_text()
    Path("faulty.toml").write_text(study.replace("machines = 2", "machnes = 2"))
    Path("cut.fabplan").write_bytes(Path("small.fabplan").read_bytes()[:-50])
    Path("notes.txt").write_text("Monday")
    write_study(build_study(), "planless.toml")
    before = {path: path.read_bytes() for path in Path().iterdir()}

    status, output, messages = cli(*shlex.split(command))
    assert (status, output) == (2, "")
    assert message in messages
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
