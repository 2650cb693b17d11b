"""A history of demand, what the models make of it, and making one the project's demand."""

from PySide6.QtWidgets import QLayout, QPushButton

from engine.demand.adopting import Adopted, adopt_history, in_periods_of
from engine.demand.fit import TITLES
from engine.demand.learnt import learnt_products
from engine.demand.outlook import Forecast
from engine.errors import InputError
from engine.progress import Progress
from engine.study import Study
from planner_gui import edits
from planner_gui.applying import apply_to_fab
from planner_gui.panes.data_pane import DataPane
from planner_gui.panes.history_import import SHAPES, HistoryDialog, Loaded, without_options
from planner_gui.panes.history_matching import Answers, MatchingDialog, is_plain
from planner_gui.panes.history_page import ForecastPage
from planner_gui.panes.history_regimes import regime_legend
from planner_gui.tasks.forecasting import Forecasting
from planner_gui.widgets.basics import Text, button, column, holder, row, tip
from planner_gui.widgets.dialogs import complain
from planner_gui.widgets.notes import Notes
from planner_gui.widgets.pages import Page, TabbedCard
from planner_gui.widgets.waiting import await_stoppable
from planner_gui.wording import counted, period_name, sentence
from planner_gui.workspace import Workspace

_NEEDS = (
    f"{SHAPES} Fabplan fits several models, tests each on periods that it has not seen, and"
    " recommends one. Plans are then scored on that model's scenarios.\n\nThe example is an"
    " invented history for this study's products."
)
_NOT_USED = "The history could not be used. Nothing has changed."


class NotesPage(Page):
    def __init__(self, task: Forecasting, forecast_page: ForecastPage, tool: QPushButton) -> None:
        self._task, self._forecast_page = task, forecast_page
        self.text = Notes("What was done")
        super().__init__(column(self.text), (), holder(row(None, tool)))

    def refresh(self) -> None:
        if (forecast := self._task.forecast) is None:
            return
        model, product = self._task.model, self._forecast_page.product
        sections = {
            "Take care": _cautions(forecast, model),
            "Reading the history": forecast.history.notes,
            "Fitting": _for_model(forecast, model, "notes"),
            f"Regimes, with the demand for {product}": regime_legend(forecast, product),
        }
        self.text.show_sections(sections)


class HistoryPane(DataPane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, task := workspace.forecasting)
        self._task = task
        self._loaded: Loaded | None = None
        self._answers: Answers = {}
        self.load_button = button("Load a history…", self.start)
        self.use_button = button("Use as the project's demand…", self._use, primary=True)
        self.document.replaced.connect(self._forget_table)
        self._lay_out(
            "History",
            "Demand and its uncertainty, learnt from what customers asked for.",
            [self.load_button, self.use_button],
            self._body,
        )

    def _furnish(self) -> QLayout:
        self.page = ForecastPage(self._task)
        self.reread_button = button("Read the table another way…", lambda: self._load(self._loaded))
        self.notes = NotesPage(self._task, self.page, self.reread_button)
        self.card = TabbedCard({"Forecast": self.page, "What was done": self.notes})
        (policy := self.card.sizePolicy()).setRetainSizeWhenHidden(True)
        self.card.setSizePolicy(policy)
        self.in_use = Text(wrap=True)
        self.own_button = button("Show that history", self._show_own)
        self.own_button.setToolTip(tip("In lots, with every period added by rolling forward."))
        self.typed_button = button("Back to typed demand", self._stop_learning)
        self.typed_button.setToolTip(tip("The means stay, and vary as the Demand step says."))
        self._in_use_line = holder(row((self.in_use, 1), self.own_button, self.typed_button))
        return column((self.card, 1), self._in_use_line)

    def start(self) -> None:
        self._load(None)

    def refresh(self) -> None:
        task, forecast = self._task, self._task.forecast
        for tool in (self.load_button, self.use_button):
            tool.setVisible(forecast is not None)
            tool.setEnabled(not task.running)
        in_use = self._what_is_in_use()
        if forecast is None and not task.running:
            if in_use and not task.failure:
                self._show_notice("Demand is learnt", in_use, "Show its history", self._show_own)
                self.notice.offer_too("Load a history…", self.start)
            else:
                self._invite(
                    "Learn demand from its history", _NEEDS, "Load a history…", task.try_example
                )
            return
        self._furnish_once()
        self.card.setVisible(not task.running)
        self.in_use.setText(in_use)
        self._in_use_line.setVisible(bool(in_use))
        self.own_button.setEnabled(not task.running)
        self.reread_button.setEnabled(self._loaded is not None and not task.running)
        if forecast and not task.running:
            self._say(_summary(forecast, self.document.study), _cautions(forecast, task.model))
            self.card.refresh()
        else:
            self._say("Fitting the models, and testing each on periods that it has not seen.")
        self._show_body()

    def _what_is_in_use(self) -> str:
        products = self.document.study.products
        if not (learnt := learnt_products(self.document.study)):
            return ""
        models = dict.fromkeys(f"“{TITLES[products[at].demand.model or '']}”" for at in learnt)
        whose = f" for {len(learnt)} of {len(products)} products" * (len(learnt) < len(products))
        return f"The project's demand{whose} is learnt from a history, by {' and '.join(models)}."

    def _load(self, again: Loaded | None) -> None:
        if loaded := HistoryDialog(self, self.workspace, again).loaded():
            self._loaded = loaded
            self._task.take(loaded.read.history)

    def _show_own(self) -> None:
        self._forget_table()  # its units are not those of a history that is in lots already
        self._task.take_the_projects()

    def _forget_table(self) -> None:
        self._loaded, self._answers = None, {}

    def _use(self) -> None:
        study, forecast, model = self.document.study, self._task.forecast, self._task.model
        assert forecast
        try:
            summed = in_periods_of(study, forecast.history)
        except InputError as error:
            complain(self, _NOT_USED, sentence(str(error)))
            return
        matches, units = None, dict[str, float]()
        if not is_plain(study, summed):
            if not (dialog := MatchingDialog(self, study, summed, self._answers)).run():
                return
            matches, units, self._answers = dialog.matches, dialog.units, dialog.answers

        def work(progress: Progress) -> Adopted:
            return adopt_history(
                study,
                forecast.history,
                model,
                matches=matches,
                units_per_lot=units,
                progress=progress,
            )

        if made := await_stoppable(self, self.workspace.jobs, "Forecasting", _NOT_USED, work):
            notes = (*made.cautions, *made.notes)
            apply_to_fab(self, self.workspace, "learn demand from history", made.study, notes)

    def _stop_learning(self) -> None:
        self.document.edit(
            "go back to typed demand", lambda t: edits.stop_learning(t, range(len(t["product"])))
        )


def _summary(forecast: Forecast, study: Study) -> str:
    history, backtest = forecast.history, forecast.backtest
    size = counted(history.periods, history.period_name)
    verdict = backtest.reason if backtest else "That is too few to test the models on."
    if history.period and history.period.days < 0.9 * study.horizon.period_days:
        verdict += f" For the project it is summed into {period_name(study)}s and fitted again."
    return f"{size} of {counted(len(history.series), 'product')}. {verdict}"


def _cautions(forecast: Forecast, model: str) -> list[str]:
    return [
        *map(without_options, forecast.history.cautions),
        *_for_model(forecast, model, "cautions"),
    ]


def _for_model(forecast: Forecast, model: str, kind: str) -> list[str]:
    """The forecast's notes or cautions, with this model's in the place of its own model's."""
    replaced = getattr(forecast.fan(), kind)
    general = [line for line in getattr(forecast, kind) if line not in replaced]
    return [*general, *getattr(forecast.fan(model), kind)]
