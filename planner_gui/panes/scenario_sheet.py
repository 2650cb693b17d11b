"""The scenarios side by side: a row for each, under one for the study as it stands."""

from collections.abc import Callable, Sequence
from functools import partial

from engine.planning.what_if.applying import obstacle
from engine.planning.what_if.result import BASE, Figure, Outcome
from planner_gui.scenario_edits import rename_scenario
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import (
    DOUBT,
    localised,
    margin,
    money,
    number,
    percent,
    period_name,
    sentence,
)
from planner_gui.workspace import Workspace

NOISE = "≈"
Written = Callable[[float], str]


class ScenarioSheet(Sheet):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Scenarios side by side", most_rows=6)
        self._document, self._task = workspace.document, workspace.what_if
        self.verticalHeader().hide()
        self.setSelectionBehavior(Sheet.SelectionBehavior.SelectRows)
        self.column_widths = (230, 90, 100, 150, 150, 160)
        self.column_tips = (
            "Double-click a name to change it.",
            "At the demand's mix, with no machines down by plan.",
            "The station with the highest load.",
            "The expected cost of the chosen plan, left as it is.",
            "Its fill rate. Differences are in percentage points.",
            "The least expected cost at which a plan made for the scenario gives this fill rate.",
        )

    def show_outcomes(self, outcomes: Sequence[Outcome | None]) -> None:
        study = self._document.study_but_for_plans
        scenarios = (BASE, *study.scenarios)

        def cells(at: int) -> list[Cell]:
            scenario, outcome = scenarios[at], outcomes[at]
            rename = partial(rename_scenario, self._document, at - 1) if at else None
            cause = obstacle(study, scenario) or (outcome.refusal if outcome else "")
            fault = localised(sentence(cause)) if cause else ""
            name = Cell(scenario.name, rename, fault=fault, is_number=False)
            if cause:
                return [name, *[Cell()] * 4, Cell(hint="does not apply")]
            fab = [Cell()] * 2
            if searched := self._task.searched(scenario):
                lots = "no limit" if searched.capacity is None else number(searched.capacity, 1)
                fab = [Cell(lots), Cell(study.stations[searched.bottleneck].name, is_number=False)]
            if outcome is None:
                return [name, *fab, Cell(), Cell(), Cell(hint="not compared yet")]
            return [name, *fab, *_figures(outcome)]

        rows = [cells(at) for at in range(len(scenarios))]
        headings = (
            *("Scenario", f"Capacity (lots a {period_name(study)})", "Bottleneck"),
            *("Cost of the plan", "Fill rate of the plan"),
            f"Cheapest at {percent(self._task.terms.fill_rate)}",
        )
        self.show_cells([""] * len(rows), headings, lambda row, column: rows[row][column])


def _figures(outcome: Outcome) -> list[Cell]:
    cost = _text(outcome.plan_cost, money, money)
    fill = _text(outcome.plan_fill_rate, percent, lambda gap: number(100 * gap, 2), " points")
    cheapest = _text(outcome.cheapest_cost, money, money) or "Out of reach"
    doubt = f"{DOUBT} " if outcome.cautions else ""
    return [Cell(text and doubt + text, hint="no plan") for text in (cost, fill, cheapest)]


def _text(figure: Figure | None, level: Written, gap: Written, unit: str = "") -> str:
    if figure is None:
        return ""
    if (difference := figure.difference) is None:
        return level(figure.level.value)
    sign = f"{NOISE} " * figure.within_noise + ("−" if difference.value < 0 else "+")
    return f"{sign}{gap(abs(difference.value))} {margin(difference, gap)}{unit}"
