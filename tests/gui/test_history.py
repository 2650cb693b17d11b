"""The History pane, and what the Demand pane makes of learnt demand."""

import threading

import numpy as np
import pytest

from engine.demand import fitting
from engine.demand.adopting import adopt_history
from engine.demand.forecast import forecast
from engine.demand.history import History, Series
from engine.demand.period import DAY
from engine.files.project import Project
from planner_gui.steps import State, Step
from tests.gui.factory_data import applying, pasting, reopened, row_texts, shown, sidebar
from tests.gui.hands import choose, click_cell, press, push
from tests.small_fab import small_study

# Logic is slow for 20 days and then busy for 20.
LEVELS = {"Logic": np.repeat([4, 14], 20), "Memory": np.full(40, 4)}


@pytest.fixture(scope="module")
def found():
    random = np.random.default_rng(2)
    series = [
        Series(product=name, values=(level + random.uniform(-1, 1, 40)).tolist(), life=(0, 40))
        for name, level in LEVELS.items()
    ]
    return forecast(History(series=series, period=DAY), periods=3, threads=1)


def test_the_pane_shows_the_chosen_product_and_model(open_window, found):
    planner = open_window(Project(small_study()).with_finding(found))
    page = shown(planner, Step.HISTORY).page
    starred = [row for row in range(4) if "recommended" in row_texts(page.backtest, row)[0]]
    assert starred == [found.models.index(found.recommended)] == [page.backtest.chosen_row]
    assert row_texts(page.backtest, 0)[1] == "100%"
    assert page.chart.spells[-1].rect().left() == pytest.approx(19.5, abs=1)
    assert "about 14 a day" in page.regime_keys[-1].label.text()

    click_cell(planner, page.backtest, 0)
    planner.type_in(page.search, "mem")
    assert page.chart.past.getData()[1] == pytest.approx(found.history.values[1])
    assert page.chart.mean.getData()[1][1:] == pytest.approx(found.fan("naive").mean[1])


def test_one_action_makes_it_the_demand_and_can_be_undone(
    open_window, found, dialogs, tmp_path, monkeypatch
):
    threads, fit = set(), fitting.fit_demand
    monkeypatch.setattr(
        fitting, "fit_demand", lambda *a, **k: threads.add(threading.get_ident()) or fit(*a, **k)
    )
    planner = open_window(Project(small_study()).with_finding(found))
    pane = shown(planner, Step.HISTORY)
    click_cell(planner, pane.page.backtest, 0)
    dialogs.answers = [applying]
    planner.click(pane.use_button)
    demand = planner.document.study.products[0].demand
    assert demand.model == "naive" and demand.mean[0] == pytest.approx(14, abs=1.5)
    assert sidebar(planner, Step.HISTORY) == (State.DONE, "In use for 2 products")
    assert threads and threading.get_ident() not in threads

    again = shown(open_window(reopened(planner, tmp_path)), Step.HISTORY)
    assert again.page.models.currentData() == "naive" and "is learnt" in again.in_use.text()
    push(again.typed_button)
    typed = again.document.study.products[0].demand
    assert (typed.model, typed.history, typed.mean) == (None, (), demand.mean) and typed.ar_garch
    press(planner, "z")
    assert planner.document.study == small_study()


def test_a_pasted_history_is_read_as_told_and_matched_by_hand(untrained, dialogs):
    planner, pane = untrained, shown(untrained, Step.HISTORY)
    rows = [f"2026-03-0{day},{'' if day == 3 else 200},7" for day in range(1, 8)]

    def load(dialog):
        planner.choose(dialog.boxes["gaps"], "Zero")
        planner.choose(dialog.boxes["partial"], "Drop")
        pasting("\n".join(["date,CPU,Other", *rows]))(dialog)

    def match(dialog):
        assert not dialog.go_button.isEnabled()
        choose(planner, dialog.sheet, 0, 0, "CPU")
        planner.type_in_cell(dialog.sheet, 0, 1, "0")
        assert "above 0" in dialog.refusal.text()
        planner.type_in_cell(dialog.sheet, 0, 1, "25")
        push(dialog.go_button)

    dialogs.answers = [load]
    planner.click(pane.notice.button)
    planner.settle()
    assert "too few" in pane.summary.text() and not pane.page.backtest.isVisible()
    dialogs.answers = [match, applying]
    planner.click(pane.use_button)
    logic, memory = planner.document.study.products
    assert logic.demand.history == (8, 8, 0, 8, 8, 8) and memory == small_study().products[1]


def test_the_demand_pane_says_what_is_learnt_and_takes_the_prices(open_window, found, dialogs):
    planner = open_window(Project(adopt_history(small_study(), found.history, "naive").study))
    assert shown(planner, Step.HISTORY).notice.button.text() == "Show its history"
    pane = shown(planner, Step.DEMAND)
    fields, noise = pane.product.fields, pane.statistics.fields["Persistence (ar)"]
    assert "40 days of history" in pane.learnt.text() and not noise.isEnabled()
    planner.type_in(pane.prices[0].fields["Late cost"], "500")
    planner.type_in(pane.prices[1].fields["Start cost"], "30")

    def correct(dialog):
        planner.type_in_cell(dialog.sheet, 0, 0, "-1")
        assert "at least 0" in dialog.refusal.text()
        planner.type_in_cell(dialog.sheet, 0, 0, "21")
        push(dialog.go_button)

    dialogs.answers = [correct, applying]
    planner.click(pane.latest_button)
    logic = planner.document.study.products[0]
    assert (logic.demand.history[-1], logic.late_cost, logic.start_cost) == (21, 500, 30)
    assert logic.demand.mean[0] == pytest.approx(21, abs=0.5)

    planner.choose(fields["Demand is"], "A forecast that may miss")
    logic, memory = (each.demand for each in planner.document.study.products)
    assert (logic.model, logic.ar_garch.ar, memory.model) == (None, 0.5, "naive")
    assert noise.isEnabled() and not pane.learnt.isVisible()
