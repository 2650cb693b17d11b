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
        ("evaluate small.toml --replications 99999999999999999999", "--replications: must be"),
        ("evaluate small.toml --precision nan", "--precision: must be a number between"),
        ("evaluate small.toml --precision 0.1 --replications 9", "not allowed with"),
        ("evaluate small.toml --seed 99999999999999999999", "--seed: must be"),
        ("evaluate small.toml --threads 99999", "--threads: must be a whole number from 1 to"),
        ("optimize small.toml -o .", "is a folder"),
        ("optimize small.toml --most-release Logik=3", 'did you mean "Logic"?'),
        ("optimize small.toml --most-release many", "--most-release: must be a number"),
        ("optimize small.toml --most-release 1,2", "has 2 values, but the horizon has 3"),
        ("optimize small.toml --least-release 20", "leaves no whole number of lots"),
        ("optimize small.fabplan --population 9999", "--population: must be"),
        ("simulate small.toml --days inf", "--days: must be a number from 0.001 to 40,000"),
        ("simulate frail.toml --days 40000", "--days: one run would stop machines"),
        ("simulate small.toml --days 5 --warm-up-days 5", "must be shorter"),
        ("purchases small.toml", "one of the arguments --plan --front is required"),
        ("purchases small.toml --plan chase", "small.toml: the study has nothing to buy"),
        ("purchases small.toml --front 1", "small.toml: --front: there is no front"),
        ("purchases small.fabplan --front 99", "--front: the front has plans 1 to"),
        ("freeze small.toml --plan chse --periods 1 -o a.toml", 'did you mean "chase"?'),
        ("freeze small.toml --plan chase --periods 4 -o a.toml", "--periods: from 0 to 3 periods"),
        ("freeze small.toml --plan chase --periods 1 -o notes.txt", "notes.txt: is not a project"),
        (
            "freeze small.toml --plan chase --periods 1 -o faulty.toml",
            "faulty.toml: is not a valid",
        ),
        ("snapshot small.toml gone.csv -o a.toml", "gone.csv: there is no such file"),
        ("snapshot small.toml lots.csv -o small.toml", 'row 3, column "step": the route of'),
        ("snapshot small.toml lots.csv --stock nan -o a.toml", "--stock: must be a number"),
        ("roll small.toml --plan chase --snapshot lots.csv -o a.toml", "lots.csv: row 3, col"),
        ("roll small.toml --plan chase --stock Logik=1 -o a.toml", "--stock: there is no product"),
        ("roll small.toml --plan chase -o gone/a.toml", "gone/a.toml: cannot be written"),
        ("import-smt2020 gone -o a.toml", "gone: "),
        ("import-smt2020 . -o a.toml", "part.txt"),
    ],
)
def test_bad_input_exits_with_2_before_any_long_work(cli, no_training, command, message):
    study = Path("small.toml").read_text()
    Path("faulty.toml").write_text(study.replace("machines = 2", "machnes = 2"))
    Path("frail.toml").write_text(study.replace("machines = 2", "machines = 2000"))
    Path("cut.fabplan").write_bytes(Path("small.fabplan").read_bytes()[:200])
    Path("notes.txt").write_text("Monday")
    Path("lots.csv").write_text("lot,product,step\na,Logic,1\nb,Logic,9\n")
    write_study(build_study(), "planless.toml")
    before = {path: path.read_bytes() for path in Path().iterdir()}

    status, output, messages = cli(*shlex.split(command))
    assert (status, output) == (2, "")
    assert message in messages
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
