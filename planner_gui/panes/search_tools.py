"""The settings of the search for the front."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from engine.compiled.streams import DEFAULT_SEED
from engine.planning.search import DEFAULT_GENERATIONS, DEFAULT_POPULATION
from engine.risk.result import DEFAULT_LEVEL
from planner_gui.tasks.search import Search
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import Text, row, tip
from planner_gui.widgets.percent_box import TailBox

EXPECTED, BAD_CASES = "expected cost", "mean of the worst"
_STARTS = {"Demand, your plans and a design": "demand", "Li's (2015) design alone": "paper"}
_MEASURES = (
    "The expected cost is the mean of all possible futures. The mean of the worst of them, the"
    " CVaR, favours plans whose bad cases are mild."
)


class SearchSettings(Advanced):
    def __init__(self, search: Search) -> None:
        super().__init__("The search is NSGA-II. More of each gives a finer front, more slowly.")

        def setter(key: str) -> partial:
            return partial(search.settings.__setitem__, key)

        self.add_count("Plans per generation", DEFAULT_POPULATION, 4, 2000, setter("population"))
        self.generations = self.add_count(
            "Generations", DEFAULT_GENERATIONS, 1, 100_000, setter("generations")
        )
        self.add_runs("Runs per plan", setter("replications"))
        self.add_choice("Start from", _STARTS, setter("start"))
        self.add_seed(DEFAULT_SEED, setter("seed"))


class MeasureChooser(QWidget):
    """Expected cost, or that of the bad cases."""

    def __init__(self, search: Search) -> None:
        super().__init__()
        self._search, self._level = search, DEFAULT_LEVEL
        self.box, self.tail = QComboBox(), TailBox(search.choose_level)
        self.box.setAccessibleName("Measure of cost")
        self.box.setToolTip(tip(_MEASURES))
        self.box.addItems([EXPECTED, BAD_CASES])
        self.box.activated.connect(lambda bad: search.choose_level(self._level if bad else None))
        self.setLayout(
            layout := row(Text("Draw the front for the least", "muted"), self.box, self.tail)
        )
        layout.setSpacing(6)

    def refresh(self) -> None:
        level = self._search.cvar_level
        self._level = level or self._level
        self.box.setCurrentText(EXPECTED if level is None else BAD_CASES)
        self.tail.show_level(self._level)
        self.tail.setVisible(level is not None)
        self.setEnabled(not self._search.running)
