"""Works out afresh the figures that the window presents as current.

The study is read again from the tables as they were typed, so that nothing which the window or the
engine remembers of it is used.
"""

import copy
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np
from PySide6.QtWidgets import QLabel

from engine.des.model import Simulation
from engine.fab_model import FabModel
from engine.mcs.score import Score
from engine.mcs.scorer import Scorer
from engine.planning.lateness.diagnosis import why_late
from engine.risk.plan_risk import plan_risk
from engine.study import Study
from planner_gui.plots.front import Mark
from planner_gui.steps import Step
from planner_gui.window import Window
from planner_gui.wording import localised, marked, money, percent

_ROUNDING = 1e-4
_KEPT_MODELS = 64


class StaleFigure(Exception):
    pass


class Audit:
    def __init__(self) -> None:
        self.checked: Counter[str] = Counter()
        # A front stays current when its fab is trained again, so it may rest on an earlier model.
        self._models: deque[Any] = deque(maxlen=_KEPT_MODELS)
        self._last: dict[str, object] = {}

    def check(self, window: Window) -> None:
        """Raises `StaleFigure`."""
        self._workspace = window.workspace
        self._document = document = window.workspace.document
        for model in document.project.metamodels.values():
            if model in self._models:
                self._models.remove(model)
            self._models.append(model)
        checks = {
            Step.PLAN: self._check_plan,
            Step.TRADE_OFFS: self._check_trade_offs,
            Step.WHAT_IF: self._check_what_if,
            Step.RISK: self._check_risk,
        }
        if window.step in checks and not window.at_start:
            checks[window.step](window.panes[window.step])

    def _check_plan(self, pane: Any) -> None:
        live, card = self._workspace.figures, pane.figures
        if not pane.chart.isVisible():
            return
        self._if_new("bars", self._check_bars, pane.chart.lots.tolist(), pane.products.view)
        verdict = self._workspace.confirmation.verdict
        if _is_presented(card.cost):
            score = live.outlook.score if live.outlook else verdict and verdict.simulated.score
            self._if_new("plan", self._check_headline, score, *_texts(card.cost, card.fill_rate))
        if _is_presented(card.simulated[0]):
            score = verdict and verdict.simulated.score
            self._if_new("simulation", self._check_simulated, score, card.simulated[0].text())
        if _is_presented(pane.answer.headline):
            self._if_new("lateness", self._check_lateness, pane.answer.headline.text())

    def _check_trade_offs(self, pane: Any) -> None:
        chart = pane.chart
        if not chart.isVisible():
            return
        middles = [curve[len(curve) // 2] for curve in chart.rivals.values() if curve]
        for kind, marks in (
            ("own plans", chart.own),
            ("front", chart.front[-1:]),
            ("best plan", [chart.best] if chart.best else []),
            ("plans to beat", middles[:1]),
        ):
            if marks:
                shown = [(m.name, m.lots.tolist(), m.score, m.own_index) for m in marks]
                self._if_new(kind, self._check_marks, shown)

    def _check_what_if(self, pane: Any) -> None:
        if pane.offer.isVisible() or not pane.table.isVisible():
            return
        if shown := pane.table.cell(0, 3).text:
            self._if_new("what if", self._check_base, shown)

    def _check_risk(self, pane: Any) -> None:
        if _is_presented(pane.spread.figures[0]):
            self._if_new("risk", self._check_bad_cases, *_texts(*pane.spread.figures))

    def _if_new(self, kind: str, check: Callable[..., None], *shown: object) -> None:
        document = self._document
        state = document.tables, document.plan_index, id(document.model), shown
        if self._last.get(kind) != state:
            self._last[kind] = state
            self.checked[kind] += 1
            _expect(not document.faults, f"the figures of the {kind} show beside a faulty study")
            check(Study.from_dict(copy.deepcopy(document.tables)), *shown)

    def _check_bars(self, study: Study, bars: list[float], view: int) -> None:
        lots = self._lots(study)
        wanted = lots[view] if view >= 0 else lots.sum(axis=0)
        _expect(np.allclose(bars, wanted), f"the bars are {bars}, and the plan is {wanted}")

    def _check_headline(self, study: Study, score: Score | None, cost: str, fill: str) -> None:
        self._check_score(study, self._lots(study), score, "the plan's", in_use=True)
        _expect_text(cost, marked(money(score.cost_mean.value), score))
        _expect_text(fill, marked(percent(score.fill_rate.value), score))

    def _check_simulated(self, study: Study, score: Score | None, cost: str) -> None:
        self._check_score(study, self._lots(study), score, "the simulated")
        _expect_text(cost, money(score.cost_mean.value))

    def _check_lateness(self, study: Study, headline: str) -> None:
        task, document = self._workspace.lateness, self._document
        _expect(task.product is not None, "an answer shows without its question")
        found = why_late(
            study,
            document.model or Simulation(),
            study.plans[document.plan_index],
            product=study.products[task.product].name,
            period=task.period + 1,
            fill_target=task.fill_target,
        )
        _expect_text(headline, localised(found.headline))

    def _check_marks(self, study: Study, shown: list[tuple]) -> None:
        for mark in (Mark(*each) for each in shown):
            is_own = mark.own_index is not None
            if is_own:
                _expect_text(mark.name, study.plans[mark.own_index].name)
            lots = study.release_array(study.plans[mark.own_index] if is_own else mark.lots)
            self._check_score(study, lots, mark.score, f"{mark.name}'s", in_use=is_own)

    def _check_base(self, study: Study, text: str) -> None:
        base = self._workspace.what_if.outcomes()[0]
        _expect(base and base.plan_cost, f"{text} shows without a comparison")
        cost, lots = base.plan_cost.level, self._lots(study).round()
        _expect_text(text, money(cost.value))
        name = Simulation.name if base.terms.confirm else "flow"
        # A comparison draws random numbers of its own, so the two agree only within their errors.
        agrees = (
            abs(cost.value - again.value) <= 3 * (cost.reach + again.reach) + _ROUNDING * cost.value
            for model in self._models_of(study, name)
            for again in [Scorer(study, model).scores([lots], base.replications)[0].cost_mean]
        )
        _expect(any(agrees), f"the base of the comparison does not cost {text}")

    def _check_bad_cases(self, study: Study, *texts: str) -> None:
        document, task = self._document, self._workspace.risk
        _expect(task.result, "the bad cases show without a result")
        settings = asdict(task.setup) | {"replications": task.result.replications}
        risk = plan_risk(study, document.model, study.plans[document.plan_index], **settings)
        for text, cost in zip(texts, (risk.cost_mean, risk.value_at_risk, risk.cvar), strict=True):
            _expect_text(text, money(cost.value))

    def _check_score(
        self, study: Study, lots: np.ndarray, score: Score | None, whose: str, in_use: bool = False
    ) -> None:
        _expect(score, f"{whose} figures show without a score")
        models = self._models_of(study, score.model)
        if in_use and self._document.model:
            models = [model for model in models if model == self._document.model]
        found = []
        for model in models:
            again = Scorer(study, model, seed=score.seed).scores([lots], score.replications)[0]
            found.append(_figures(again))
            if np.allclose(found[-1], _figures(score), rtol=_ROUNDING, atol=_ROUNDING):
                return
        raise StaleFigure(f"{whose} cost and fill rate show as {_figures(score)}, but are {found}")

    def _models_of(self, study: Study, name: str) -> list[FabModel]:
        if name == Simulation.name:
            return [Simulation()]
        return [m for m in reversed(self._models) if m.name == name and m.is_current(study)]

    def _lots(self, study: Study) -> np.ndarray:
        _expect(study.plans, "a plan's figures show, but there is no plan")
        return study.release_array(study.plans[self._document.plan_index])


def _is_presented(label: QLabel) -> bool:
    """A figure that is known to be behind is greyed, or stands as a dash."""
    return label.isVisible() and label.isEnabled() and label.text().strip() not in ("", "–")


def _texts(*labels: QLabel) -> list[str]:
    return [label.text() for label in labels]


def _figures(score: Score) -> tuple[float, float]:
    return score.cost_mean.value, score.fill_rate.value


def _expect(holds: object, or_else: str) -> None:
    if not holds:
        raise StaleFigure(or_else)


def _expect_text(shown: str, wanted: str) -> None:
    _expect(wanted in shown, f"{shown!r} shows in place of {wanted!r}")
