from types import SimpleNamespace

import pytest

from engine.cli.scores import cautions


@pytest.mark.parametrize(
    ("doubted", "plans", "said"),
    [
        (0, 3, []),
        (2, 2, ["A, B: Too full."]),
        (9, 20, ["A, B, C, D, E, F and 3 more: Too full."]),
        (20, 20, ["every plan: Too full."]),
    ],
)
def test_a_caution_names_its_plans_but_not_a_whole_front(doubted, plans, said):
    scores = {
        chr(ord("A") + number): SimpleNamespace(cautions=("Too full.",) * (number < doubted))
        for number in range(plans)
    }
    assert cautions(scores) == said
