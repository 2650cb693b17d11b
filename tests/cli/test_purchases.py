import pytest

from engine import Study, write_study
from tests.builders import build_study, product

QUICK = ("--with", "des", "--replications", 2)


@pytest.fixture(autouse=True)
def fab(tmp_path):
    """Ten blanks are in stock, and twenty more can come in each period after the first."""
    tables = build_study(products=[product(demand=[5, 6, 5])], start_date="2027-01-04").to_dict()
    terms = {"initial_stock": 10, "lead_days": 1, "order_multiple": 10, "supply_limit": 20}
    tables["component"] = [{"name": "Blank", "price": 3, **terms}]
    tables["product"][0]["bill_of_materials"] = {"Blank": 2}
    tables["plan"] = [
        {"name": "fed", "releases": {"P": [5, 6, 5]}},
        {"name": "greedy", "releases": {"P": [5, 12, 0]}},
    ]
    write_study(Study.from_dict(tables), tmp_path / "fab.toml")


def test_the_schedule_and_its_cost(cli, answer):
    found = answer("purchases", "fab.toml", "--plan", "fed")
    blank = found["components"]["Blank"]
    assert (blank["orders"], blank["stock"]) == ([20, 10, 0], [0, 8, 8])
    assert (found["purchase_cost"], found["shortages"], found["cautions"]) == (90, [], [])
    second = cli("purchases", "fab.toml", "--plan", "fed")[1].splitlines()[-2]
    assert second.split() == ["2", "(2027-01-05)", "10", "20", "12", "8", "30.00"]


def test_a_plan_that_cannot_be_fed_is_flagged_everywhere(cli, answer):
    short = [{"component": "Blank", "period": 2, "units": 4}]
    found = answer("purchases", "fab.toml", "--plan", "greedy")
    assert found["shortages"] == short and "cannot feed" in found["cautions"][0]
    fed, greedy = answer("evaluate", "fab.toml", *QUICK)["plans"].values()
    assert (fed["purchase_cost"], fed["shortages"], greedy["shortages"]) == (90, [], short)
    _, output, messages = cli("evaluate", "fab.toml", *QUICK)
    assert [line.split()[-1] for line in output.splitlines()[2:4]] == ["enough", "short"]
    assert 'Caution: plan "greedy": The supply cannot feed' in messages


def test_the_front_shows_the_purchase_cost_of_each_plan(cli, answer):
    search = ("optimize", "fab.toml", *QUICK, "--population", 4, "--generations", 1, "-o", "a")
    front = answer(*search)["front"]
    bought = answer("purchases", "a", "--front", len(front))
    assert bought["purchase_cost"] == front[-1]["purchase_cost"] > 0
    assert "Purchases" in cli(*search)[1].splitlines()[0]
    assert "Purchases" not in cli("evaluate", "small.toml", *QUICK)[1]


def test_frozen_releases_that_cannot_be_fed_stop_a_search_before_training(cli, answer, no_training):
    frozen = answer("freeze", "fab.toml", "--plan", "greedy", "--periods", 2, "-o", "fab.toml")
    assert '"Blank" is 4 short' in frozen["cautions"][0]
    status, _, messages = cli("optimize", "fab.toml")
    assert status == 2 and "fab.toml: the supply cannot feed even the frozen" in messages
