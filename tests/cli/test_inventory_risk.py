from pathlib import Path

import pytest

from engine.risk.inventory import Belief, Inventory
from engine.risk.inventory_policies import inventory_cvar

DEMANDS = "35 610 120 280 15 940 190 75 450 285".replace(" ", "\n")
QUICK = "--paths", 1_000, "--points", 10, "--runs", 200


def history(text=DEMANDS):
    Path("history.csv").write_text(text + "\n", encoding="utf-8")
    return "inventory-risk", "history.csv"


@pytest.mark.parametrize("header", ["", "demand\n"])
def test_the_example(answer, header):
    options = "--reorder-point 100 --quantity 200 --replan-after 3 --days 10"
    found = answer(*history(header + DEMANDS), *options.split())
    assert found["low"] < 53_770 < found["high"] < 1.025 * found["low"]
    assert found["belief"] == {"days": 10, "total": 3_000.5}
    assert not found["cautions"]


def test_every_option_reaches_the_model(answer):
    options = (
        "--reorder-point 400 --quantity 350 --replan-after 2 --days 6 --lead-days 3 --stock 50"
        " --order-cost 2 --holding-cost 0.5 --subcontract-cost 9 --discount 0.95 --level 0.9"
        " --direct --paths 100 --runs 60 --seed 3 --threads 2"
    )
    item = Inventory(Belief(10, 3_000.5), 400, 350, 2, 6, 3, 50, 2, 0.5, 9, 0.95)
    risk = inventory_cvar(item, direct=True, level=0.9, paths=100, runs=60, seed=3)
    assert answer(*history(), *options.split())["cvar"] == risk.cvar


def test_a_grid_is_ranked(cli, answer):
    grid = *history(), "--reorder-point", "100,600", "--quantity", 200, "--quantity", 500, *QUICK
    found = answer(*grid)
    risks = [policy["cvar"] for policy in found["policies"]]
    assert len(risks) == 4
    assert risks == sorted(risks)
    assert (found["reorder_point"], found["quantity"], found["cvar"]) == (600, 500, risks[0])
    assert "Above the best" in cli(*grid)[1]


@pytest.mark.parametrize(
    ("text", "caution"),
    [
        ("0\n" * 8, "no demand at all"),
        ("300\n" * 8, "overstates"),
        ("100\n500", "only 2 days"),
        ("Week,A\n2026-W01,5\n2026-W02,90\n2026-W03,20", "by the week"),
    ],
)
def test_a_poor_history_gets_a_caution(answer, text, caution):
    assert caution in " ".join(answer(*history(text), "--days", 2, *QUICK)["cautions"])


def test_one_product_is_chosen(answer):
    found = answer(*history("A,B\n1,20\n9,70\n4,10"), "--product", "B", *QUICK)
    assert found["belief"]["total"] == 100.5


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("300", "", "history.csv: the history needs at least 2 days"),
        ("A,B\n1,20\n9,70\n4,10", "", '--product "A"'),
        (DEMANDS, "--replan-after 11", "--replan-after: must be a whole number from 0 to 10"),
        (DEMANDS, "--quantity -5", "0 or more"),
        (DEMANDS, "--quantity 1,000", "without one"),
        (DEMANDS, "--level 95", "between 0 and 1"),
        (DEMANDS, "--direct --points 20", "no design points"),
    ],
)
def test_bad_input_is_refused(cli, text, options, message):
    status, output, messages = cli(*history(text), *options.split())
    assert (status, output) == (2, "")
    assert message in messages
