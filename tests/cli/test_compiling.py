"""`seconds` leaves out compiling only if every kernel was entered before the clock started."""

import numba
import pytest

from engine import Study, write_study
from engine.cli.console import Console
from engine.des import run_slice
from tests.builders import build_study, product, station

DES = "--with des --replications 1"
SEARCH = "--population 4 --generations 2"


@pytest.mark.parametrize(
    ("command", "kernels"),
    [
        (f"evaluate batches.toml {DES}", 2),
        (f"optimize batches.toml {DES} {SEARCH} --most-release 3", 2),
        (f"optimize small.fabplan --confirm {SEARCH}", 1),
        ("train batches.toml -o a.fabplan", 2),
        ("simulate closing.toml --days 9", 1),
    ],
)
def test_every_kernel_is_entered_before_the_clock_starts(answer, monkeypatch, command, kernels):
    plans = [{"name": f"then {lots}", "releases": {"P": [5, lots]}} for lots in (5, 0)]
    study = build_study([station(batch=[2, 3])], [product(demand=[5, 1])], plans)
    write_study(study, "batches.toml")
    closing = study.to_dict() | {"downtime": [{"start": 7, "end": 8}]}
    write_study(Study.from_dict(closing), "closing.toml")

    entered, prepared = set(), set()
    run = Console.run

    def noted(kernel):
        def enter(*arguments):
            entered.add(tuple(map(numba.typeof, arguments)))
            kernel(*arguments)

        return enter

    def timed_run(*arguments):
        prepared.update(entered)
        entered.clear()
        return run(*arguments)

    for name in ("run_abreast", "run_replications"):
        monkeypatch.setattr(run_slice, name, noted(getattr(run_slice, name)))
    monkeypatch.setattr(Console, "run", timed_run)
    answer(*command.split())
    assert len(entered) == kernels and entered <= prepared
