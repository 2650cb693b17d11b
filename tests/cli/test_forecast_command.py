import numpy as np
import pytest

from engine.study.product import ArGarch

DEMAND = np.random.default_rng(0).poisson([40, 90], (30, 2))


@pytest.fixture
def history(tmp_path):
    days = np.datetime64("2026-01-05") + 7 * np.arange(30)
    rows = (f"{day},{a},{b}" for day, (a, b) in zip(days, DEMAND, strict=True))
    (path := tmp_path / "history.csv").write_text("\n".join(["Week,Logic,Memory", *rows]))
    return str(path)


@pytest.mark.parametrize("model", ["ar-garch", "ims-var"])
def test_the_fields_that_scripts_rely_on(answer, history, model):
    found = answer("forecast", history, "--model", model, "--periods", "3", "--product", "memory")
    assert list(found["series"]) == ["Memory"]
    series = found["series"]["Memory"]
    assert (series["observations"], series["history_total"]) == (30, DEMAND[:, 1].sum())
    assert series["median"] == pytest.approx([90] * 3, abs=10)
    assert (np.diff([series["low"], series["median"], series["high"]], axis=0) > 0).all()
    assert (found["starts"][0], found["backtest"]) == ("2026-08-03", None)
    if model == "ar-garch":
        assert ArGarch(**series["ar_garch"]).omega > 0


def test_without_a_model_one_is_recommended(cli, history):
    status, output, _ = cli("forecast", history)
    assert status == 0
    assert "is recommended" in output
    assert "2026-09-21" in output


def test_an_unknown_product_is_refused(cli, history):
    status, _, messages = cli("forecast", history, "--product", "Logik")
    assert status == 2
    assert "history.csv" in messages
    assert 'did you mean "Logic"' in messages
