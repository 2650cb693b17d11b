"""One product's history and forecast, beside the list of products and above the backtest."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QTableView, QWidget

from engine.demand.fit import TITLES
from engine.demand.outlook import Forecast
from planner_gui import theme
from planner_gui.panes.history_regimes import regime_labels, regime_legend
from planner_gui.panes.search_field import SearchField
from planner_gui.plots.chart import Key
from planner_gui.plots.fan import NARROW, WIDE, FanChart, regime_colour
from planner_gui.tasks.forecasting import Forecasting
from planner_gui.widgets.basics import Text, column, holder, row, tip
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.pages import Page
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import localised, percent

RECOMMENDED = " ★ recommended"
_FEWEST_SHOWN, _SHOWN_PER_PERIOD_AHEAD = 60, 6
_MOST_REGIMES_NAMED = 6
_COLUMNS = {
    "Backtest, on periods not seen": "Each model forecast past periods from the ones before them.",
    "Error (less is better)": "Over all products, with “Same as last period” as 100%. It is the"
    " continuous ranked probability score, which judges the whole fan.",
    "In the 90% band": "How often real demand fell in the band. Near 90% is right.",
    "Error, this product": "With “Same as last period” as 100%.",
    "In it, this product": "How often this product's demand fell in the 90% band.",
}


class ForecastPage(Page):
    def __init__(self, task: Forecasting) -> None:
        self._task, self._names, self.product = task, list[str](), ""
        self.search = SearchField("product")
        self.products = Sheet("Products of the history", row_height=22)
        self.products.setFixedWidth(self.search.maximumWidth())
        self.backtest = Sheet("Backtest", most_rows=len(TITLES), row_height=21)
        self.backtest.column_tips = tuple(_COLUMNS.values())
        self.backtest.column_widths = (335, 0, 0, 0, 0)
        for sheet in (self.products, self.backtest):
            sheet.verticalHeader().hide()
            sheet.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.models, self.whole = QComboBox(), QCheckBox("Whole history")
        self.models.setAccessibleName("Model")
        self.models.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)

        self.chart = FanChart()
        self._own_key = Key("Your forecast", theme.CAPACITY, "dashes")
        self._gap_key = Key("Filled gap", theme.OWN_PLAN, "dot")
        keys = row(
            None,
            Key("History", theme.DEMAND),
            self._gap_key,
            self._own_key,
            Key("Mean forecast", theme.METAMODEL),
            Key("Half of outcomes", theme.tint(theme.METAMODEL, WIDE + NARROW), "block"),
            Key("9 in 10", theme.tint(theme.METAMODEL, WIDE), "block"),
        )
        self.regime_keys: list[Key] = []
        self._legend, self._legend_grid = list[str](), QGridLayout()
        self._legend_grid.setContentsMargins(0, 0, 0, 0)
        self._legend_grid.setVerticalSpacing(0)
        right = column(keys, (self.chart, 1), self._legend_grid, self.backtest)
        right.setSpacing(4)
        tools: QWidget = holder(row(None, self.whole, Text("Model", "muted"), self.models))
        super().__init__(row(column(self.search, self.products), (right, 1)), (), tools)

        self.search.textChanged.connect(self.refresh)
        self.whole.toggled.connect(self.refresh)
        self.products.selectionModel().selectionChanged.connect(self._follow_product)
        self.models.activated.connect(lambda at: task.choose(self.models.itemData(at)))
        self.backtest.clicked.connect(lambda at: task.choose(self.models.itemData(at.row())))

    def refresh(self) -> None:
        if (forecast := self._task.forecast) is None:
            return
        history, model = forecast.history, self._task.model
        self._list_products(history.products)
        at = history.products.index(self.product)
        recent = max(_FEWEST_SHOWN, _SHOWN_PER_PERIOD_AHEAD * forecast.periods)
        first = 0 if self.whole.isChecked() else max(history.periods - recent, 0)
        self.whole.setVisible(history.periods > recent)
        labels = regime_labels(forecast, self.product)
        self.chart.show_fan(history, forecast.fan(model), at, labels, first)
        self._own_key.setVisible(bool(history.series[at].own_forecast))
        self._gap_key.setVisible(bool(history.series[at].filled))
        self._name_regimes(regime_legend(forecast, self.product))
        self._list_models(forecast, at)

    def _list_products(self, products: tuple[str, ...]) -> None:
        if self.product not in products:
            self.product = products[0]
            self.search.clear()
        names = self._names = [name for name in products if self.search.finds(name)]
        if names and self.product not in names:
            self.product = names[0]
        self.products.show_cells(names, ["Product"], lambda r, _: Cell(names[r], is_number=False))
        if names and self.products.chosen_row != names.index(self.product):
            self.products.choose_row(names.index(self.product))

    def _follow_product(self) -> None:
        at = self.products.chosen_row
        if 0 <= at < len(self._names) and self._names[at] != self.product:
            self.product = self._names[at]
            self.refresh()

    def _name_regimes(self, legend: list[str]) -> None:
        if legend == self._legend:
            return
        self._legend = legend
        while self.regime_keys:
            (old := self.regime_keys.pop()).hide()
            old.deleteLater()
        for regime, text in enumerate(legend[:_MOST_REGIMES_NAMED]):
            self.regime_keys.append(key := Key(text, regime_colour(regime), "block"))
            key.setToolTip(tip("\n".join(legend)))
            self._legend_grid.addWidget(key, *divmod(regime, 2), Qt.AlignmentFlag.AlignLeft)

    def _list_models(self, forecast: Forecast, product: int) -> None:
        models, backtest = forecast.models, forecast.backtest
        titles = [TITLES[each] + RECOMMENDED * (each == forecast.recommended) for each in models]
        if titles != [self.models.itemText(at) for at in range(self.models.count())]:
            self.models.clear()
            for title, model in zip(titles, models, strict=True):
                self.models.addItem(title, model)
        self.models.setCurrentIndex(chosen := models.index(self._task.model))
        self.backtest.setVisible(backtest is not None)
        scores = {each.model: each for each in backtest.scores} if backtest else {}

        def cell(row: int, column: int) -> Cell:
            if column == 0:
                return Cell(titles[row], is_number=False)
            if (score := scores.get(models[row])) is None:
                return Cell(hint="–")
            own, naive = score.crps_by_product[product], scores["naive"].crps_by_product[product]
            error = own / naive if own is not None and naive else None
            shares = score.against_naive, score.coverage, error, score.coverage_by_product[product]
            share = shares[column - 1]
            return Cell(hint="–") if share is None else Cell(percent(share, 0))

        self.backtest.show_cells([""] * len(models), list(map(localised, _COLUMNS)), cell)
        self.backtest.choose_row(chosen)
