"""Updating a flow metamodel after an edit of the fab."""

import pytest

import engine
from engine.metamodel.flow.carrying import carried_over
from engine.study import Study
from tests.builders import reference_study
from tests.metamodel.flow.test_accuracy import assert_close


@pytest.fixture(scope="module")
def trained():
    return engine.train(reference_study())


def edited(change):
    tables = reference_study().to_dict()
    change(tables)
    return Study.from_dict(tables)


def test_a_current_model_is_left_as_it_is(trained):
    assert engine.update_metamodel(reference_study(), trained) is trained


def test_one_more_machine_takes_a_quarter_of_the_simulation_at_most(trained):
    names = [station.name for station in reference_study().stations]
    busiest = names.index(engine.capacity(reference_study()).bottleneck)
    study = edited(lambda tables: tables["station"][busiest].update(machines=3))
    model = engine.update_metamodel(study, trained)
    assert model.is_current(study) and model.validation.origin != "trained"
    assert 0 < model.validation.events <= trained.validation.events / 4
    assert_close(study, model, study.plan("demand x 1.05"))


def test_a_fit_that_no_longer_holds_is_mended(trained):
    """Its waits at the first station are made three hours too long."""
    first, *others = trained.parameters.stations
    slow = first.model_copy(update={"wait_minutes": tuple(w + 180 for w in first.wait_minutes)})
    parameters = trained.parameters.model_copy(update={"stations": (slow, *others)})
    study = edited(lambda tables: tables["station"][0].update(machines=2))
    model = engine.update_metamodel(study, trained.model_copy(update={"parameters": parameters}))
    assert model.validation.origin == "updated"
    assert model.validation.events <= trained.validation.events / 4
    assert_close(study, model, study.plan("demand x 1.05"))


def test_another_station_is_no_small_edit(trained, monkeypatch):
    monkeypatch.setattr("engine.metamodel.update.train", lambda study, **_: ("afresh", study))
    study = edited(lambda tables: tables["station"].append({"name": "New"}))
    assert engine.update_metamodel(study, trained) == ("afresh", study)


def test_stations_that_only_change_places_keep_their_own_fits(trained):
    study = edited(lambda tables: tables["station"].reverse())
    parameters, touched = carried_over(study, trained.parameters)
    assert parameters.stations == trained.parameters.stations[::-1] and not touched.any()
