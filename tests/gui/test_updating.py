"""Checking and updating a metamodel that an edit of the fab has outdated."""

import pytest

from planner_gui.steps import Step


@pytest.fixture
def planner(trained):
    trained.document.edit("repair", lambda t: t["station"][1]["minutes_to_repair"].update(mean=98))
    trained.go(Step.TRAIN)
    return trained


def test_a_small_edit_is_checked_without_training_afresh(planner):
    notice = planner.training.notice
    assert notice.button.text() == planner.window.sidebar.next_button.text() == "Check and update"
    planner.click(notice.button)
    planner.settle()
    validation = planner.document.model.validation
    assert (
        validation.origin != "trained" and planner.training.summary.text() == validation.summary()
    )


def test_training_afresh_is_offered_beside_it(planner):
    planner.click(planner.training.notice.other_button)
    planner.settle()
    assert planner.document.model.validation.origin == "trained"


def test_there_is_nothing_to_update_before_the_first_training(untrained):
    untrained.go(Step.TRAIN)
    notice = untrained.training.notice
    assert notice.button.text() == "Train the metamodel" and not notice.other_button.isVisible()
