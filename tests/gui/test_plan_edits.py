"""The arithmetic of plan edits, where pasted cells land, and what becomes of locks."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import InputError
from engine.files.workbook import import_table, read_workbook, write_workbook
from engine.planning.rolling import roll_forward
from engine.study import Study
from engine.tables.form import Pasted
from planner_gui import edits
from planner_gui.plan_edits import Move
from planner_gui.timeline import Timeline
from planner_gui.views import TOTAL
from planner_gui.widgets.pasted_grid import Grid, placed
from tests.small_fab import small_study, small_tables

STUDY = small_study()
GRID = Grid(Timeline("week", 5, 7), 5, 2, {"Logic": 0, "4711": 1})


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.integers(0, 40), min_size=6, max_size=6),
    st.sampled_from([1, 4]),
    st.integers(0, 90),
    st.sampled_from([0, 1, TOTAL]),
)
def test_a_move_keeps_each_products_total(counts, parts, wanted, view):
    plan = np.reshape(counts, (2, 3)) / parts
    moved = Move((0, 2), wanted, 1).applied(STUDY, plan, view)
    assert moved.min() >= 0 and moved.sum(axis=1) == pytest.approx(plan.sum(axis=1))
    there = plan.sum(axis=0) if view == TOTAL else plan[view]
    assert (moved - plan)[:, 1].sum() == pytest.approx(np.minimum(there[::2], wanted).sum())


def place(text):
    return placed([line.split("|") for line in text.split("/")], GRID, [(0, 1)], False)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("7|8/9|", {(0, 1): "7", (0, 2): "8", (1, 1): "9"}),
        ("7/8", {(0, 1): "7", (1, 1): "8"}),
        ("Lots/7/8/9//", {(0, 1): "7", (0, 2): "8", (0, 3): "9"}),
        ("4711|7/logic|8", {(1, 1): "7", (0, 1): "8"}),
        ("Logic|1|2/4711|7|8", {(0, 1): "1", (0, 2): "2", (1, 1): "7", (1, 2): "8"}),
        ("1|2|3/7|8|9", {(0, 0): "7", (0, 1): "8", (0, 2): "9"}),
        ("Week 5|Week 1/7|8", {(0, 4): "7", (0, 0): "8"}),
        ("Week|Lots/4|7/5|8", {(0, 3): "7", (0, 4): "8"}),
        ("|4711/W3|7/W4|8", {(1, 2): "7", (1, 3): "8"}),
        ("|Jan|Feb/Logic (lots)|7|8", {(0, 1): "7", (0, 2): "8"}),
        ("Jan|7/Feb|8/Mar|9", {(0, 1): "7", (0, 2): "8", (0, 3): "9"}),
    ],
)
def test_a_block_lands_by_its_headings_or_else_at_the_selection(text, expected):
    assert place(text) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [("|/", "no numbers"), ("W5|W6/7|8", '"W6" is not a week'), ("Logic|7/Logic|8", "twice")],
)
def test_a_block_that_does_not_fit_says_why(text, cause):
    with pytest.raises(InputError, match=cause):
        place(text)


def test_locks_follow_their_periods(tmp_path):
    tables = small_tables()
    tables["plan"][0]["locked"] = [3, 1]
    study = Study.from_dict(tables)
    assert study.score_hash() == STUDY.score_hash()
    write_workbook(study, tmp_path / "fab.xlsx")
    assert read_workbook(tmp_path / "fab.xlsx").study.plans[0].locked == (1, 3)
    assert roll_forward(study, study.plans[0]).study.plans[0].locked == (2,)
    loaded = import_table("plans", Pasted("Plan\tProduct\t1\t2\t3\nchase\tLogic\t5\t5\t5"), study)
    assert loaded.study.plans[0].releases["Logic"] == (8, 5, 12) and "Locked" in str(loaded.notes)
    edits.set_periods(tables, 2)
    assert Study.from_dict(tables).plans[0].locked == (1,)
    for locked, cause in (([3], "ends with period 2"), ([0], "at least 1"), (["a"], "a number")):
        tables["plan"][0]["locked"] = locked
        with pytest.raises(InputError, match=cause):
            Study.from_dict(tables)
