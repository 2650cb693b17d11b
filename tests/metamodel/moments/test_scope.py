"""Studies that the moment metamodel cannot describe, and the fab in its own runs."""

from pathlib import Path

import pytest

import engine
from engine.metamodel.moments.design import Designer
from engine.metamodel.moments.scope import unsuited
from tests.builders import constant
from tests.metamodel.moments.known import line_model, line_study


def changed(tables=None, calendar=None, product=None, **horizon):
    data = line_study(**horizon).to_dict() | (tables or {})
    data["product"][0].update(product or {})
    if calendar:
        data["calendar"], data["station"][0]["calendar"] = [{"name": "C", **calendar}], "C"
    return engine.Study.from_dict(data)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"tables": {"snapshot": {"lots": [{"product": "P", "step": 1}]}}}, "a WIP snapshot"),
        ({"calendar": {"shifts": [{"start": "06:00"}]}}, "shifts"),
        ({"calendar": {"holidays": [2]}}, "holidays"),
        ({"calendar": {"holidays": [-1]}}, "holidays"),
        ({"calendar": {"holidays": [5]}, "look_ahead_periods": 2}, "holidays"),
        ({"tables": {"downtime": [{"station": "B", "start": 1, "end": 1.1}]}}, "planned downtime"),
        ({"product": {"route": ["A", {"station": "B", "scrap_share": 0.1}]}}, "scrap"),
    ],
)
def test_training_and_a_trained_model_point_to_the_flow_metamodel(change, cause):
    study, words = changed(**change), f"cannot model .*{cause}.*use the flow metamodel"
    with pytest.raises(engine.InputError, match=words):
        engine.train(study, metamodel="moments")
    with pytest.raises(engine.NoFigure, match=words):
        engine.evaluate(study, line_model())["chase"]
    with pytest.raises(engine.NoFigure, match=words):
        engine.search(study, line_model(), population=4, generations=1)


def test_a_holiday_that_no_run_reaches_does_no_harm():
    assert unsuited(changed(calendar={"holidays": [-2, 4]})) is None


def test_the_commands_say_so_when_a_snapshot_arrives(cli):
    engine.save_project(engine.Project(line_study()).with_metamodel(line_model()), "a")
    Path("lots.csv").write_text("lot,product,step\nx,P,1\n")
    status, output, messages = cli("snapshot", "a", "lots.csv", "-o", "a")
    assert status == 0 and "is current" not in output and "cannot model a WIP snapshot" in messages
    status, _, messages = cli("evaluate", "a", "--with", "moments")
    assert status == 2 and "a: the moment metamodel cannot model a WIP snapshot" in messages


def test_its_runs_have_the_whole_fab_and_nothing_by_period_or_date():
    study = changed(
        {"transport": [{"minutes": constant(9)}], "component": [{"name": "X", "price": [1] * 4}]},
        {"shifts": [{"start": "00:00"}], "holidays": ["2027-01-20"]},
        {
            "wafers_per_lot": 10,
            "hot_lots": [{"share": 0.1, "priority": 2}],
            "frozen_releases": [9, 9],
            "most_release": [30] * 4,
            "bill_of_materials": {"X": 1},
        },
        start_date="2027-01-04",
    )
    inner = Designer(study).settling_run(400).study
    assert inner.fab_hash() == study.fab_hash()
    assert not (
        inner.calendars[0].holidays or inner.components or inner.products[0].frozen_releases
    )
