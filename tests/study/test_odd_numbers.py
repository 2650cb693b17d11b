"""Any number in any key gives an error that names its place, or figures that are finite."""

import random
from typing import get_args

import numpy as np
import pytest

import engine
from engine.metamodel.flow.training import untrained
from engine.study.fields import Record
from tests.study.odd_numbers import EXTREME, NEVER_VALID, numeric_paths, rich_tables, with_values

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

PATHS = list(numeric_paths(rich_tables()))
# Runs this large are within the limits, but take seconds.
COUNTS = {"machines", "warm_up_days", "warm_up_lots_per_period", "demand", "releases"}


def numeric_keys(record):
    def is_number(kind):
        return kind in (int, float) or any(map(is_number, get_args(kind)))

    return {key for key, field in record.model_fields.items() if is_number(field.annotation)}


def records_in(value):
    if isinstance(value, Record):
        yield value
        value = tuple(item for _, item in value)
    for item in value if isinstance(value, tuple) else ():
        yield from records_in(item)


def test_the_rich_study_sets_every_numeric_key():
    given = {}
    for record in records_in(engine.Study.from_dict(rich_tables())):
        given.setdefault(type(record), set()).update(record.model_fields_set)
    assert {kind.__name__ for kind in given} == set(engine.study.__all__)
    assert [key for kind, keys in given.items() for key in numeric_keys(kind) - keys] == []


@pytest.mark.parametrize("value", NEVER_VALID, ids=lambda value: f"{value!s:.8}")
def test_no_key_takes_an_impossible_number(value):
    for path in PATHS:
        with pytest.raises(engine.InputError) as raised:
            engine.Study.from_dict(with_values(rich_tables(), {path: value}))
        (fault,) = raised.value.faults
        assert fault.path in (path, path[:-1]), path  # the pair of a batch is blamed as one
        assert [key for key in path if isinstance(key, str)][-1] in fault.place


def check(values, snapshot):
    try:
        study = engine.Study.from_dict(with_values(rich_tables(snapshot), values))
    except engine.InputError as error:
        assert all(fault.place and fault.path for fault in error.faults)
        return False
    capacity = engine.capacity(study)
    figures = [capacity.lots_per_period, *capacity.loads.values()]
    for model in (engine.Simulation(), untrained(study)):
        score = engine.evaluate(study, model, replications=2, threads=1)["level"]
        figures += [score.cost_mean.value, score.cost_sd.value, score.purchase_cost]
        assert 0 <= score.fill_rate.value <= 1
    assert np.isfinite(figures).all(), values
    return True


def test_extreme_numbers_are_refused_or_give_finite_figures():
    draw, scored = random.Random(1), 0

    def extreme(path):
        return draw.choice([x for x in EXTREME if x <= 1_000 or not COUNTS.intersection(path)])

    for path in PATHS * 2:
        paths = [path, *draw.sample(PATHS, draw.randrange(2))]
        snapshot = any(each[0] == "snapshot" for each in paths) or draw.random() < 0.2
        scored += check({each: extreme(each) for each in paths}, snapshot)
    assert scored > len(PATHS) / 3
