"""The What if step: scenarios beside the study as it stands."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QMenu, QPushButton, QStackedWidget

from engine.errors import InputError
from engine.planning.what_if.result import BASE
from engine.planning.what_if.sentences import change_in_words
from engine.planning.what_if.usual import usual_scenarios
from engine.study import Scenario
from planner_gui.panes.change_dialog import ChangeDialog
from planner_gui.panes.pane import Pane
from planner_gui.panes.scenario_card import ScenarioCard
from planner_gui.panes.scenario_offer import ScenarioOffer, as_label
from planner_gui.panes.scenario_sheet import NOISE, ScenarioSheet
from planner_gui.plots.overlaid_fronts import Look, OverlaidFronts
from planner_gui.scenario_edits import add_scenarios
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import Card, Text, button, column, holder, row, tip
from planner_gui.widgets.choosers import PlanChooser
from planner_gui.widgets.dialogs import complain
from planner_gui.widgets.job_bar import JobBar
from planner_gui.widgets.percent_box import PercentBox
from planner_gui.wording import counted, localised, span
from planner_gui.workspace import Workspace

_KEYS_A_ROW, _MOST_KEYS, _LONGEST_KEY = 2, 8, 36


class WhatIfPane(Pane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._task = task = workspace.what_if
        self._place, self._was_running = 1, False
        self.plans = PlanChooser(self.document)
        self.plans.menu_button.hide()
        self.advanced = self._settings()
        self.offer = ScenarioOffer(self._add_and_compare, self._add_own)
        self.card, self.chart = ScenarioCard(workspace), OverlaidFronts()
        self._legend = QGridLayout()
        self._legend.setVerticalSpacing(0)
        self.guide = Text(role="muted", wrap=True)
        fronts = Card("Cost against fill rate, planned afresh for each")
        fronts.add(self._legend).add(self.guide).add(self.chart, 1)
        self._views = QStackedWidget()
        self._views.addWidget(self.offer)
        self._views.addWidget(holder(column(self._table(), (row(self.card, (fronts, 1)), 1))))
        self._lay_out(
            "What if",
            "Try a change to the fab or to demand without making it, and see what it is worth.",
            [self.plans, self.advanced],
            column(self._views),
        )
        task.changed.connect(self.refresh_if_shown)
        task.advanced.connect(self._follow_job)

    def start(self) -> None:
        self._task.start()

    def refresh(self) -> None:
        self.plans.refresh()
        if self._blocked_by_faults():
            return
        self._show_body()
        study, terms = self.document.study_but_for_plans, self._task.terms
        with QSignalBlocker(self.confirm), QSignalBlocker(self.runs), QSignalBlocker(self.seed):
            self.confirm.setChecked(terms.confirm)
            self.runs.setValue(terms.replications or 0)
            self.seed.setValue(terms.seed)
        self.fill_rate.show_share(terms.fill_rate)
        self._views.setCurrentIndex(bool(study.scenarios))
        if not study.scenarios:
            self.offer.show_usual(usual_scenarios(study))
            return
        self._place = min(self._place, len(study.scenarios))
        with QSignalBlocker(self.table.selectionModel()):
            self.table.show_outcomes(self._task.outcomes())
            if self.table.chosen_row != self._place:
                self.table.choose_row(self._place)
        self._show_chosen()

    def _table(self) -> Card:
        task = self._task
        self.table, self.job_bar = ScenarioSheet(self.workspace), JobBar(task)
        self.table.selectionModel().currentRowChanged.connect(lambda at, _: self._choose(at.row()))
        self.note, self.refusal = Text(role="muted", wrap=True), Text(role="fault", wrap=True)
        self.refusal.hide()
        self.table.refused.connect(self.refusal.say)
        self.add_button = QPushButton("Add a scenario")
        self.add_button.setProperty("menu", True)
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._list_offers)
        self.add_button.setMenu(self.menu)
        self.fill_rate = PercentBox(
            "Fill rate to compare at", 1, 100, lambda share: task.change(fill_rate=share)
        )
        self.confirm = QCheckBox("Confirm on the full simulation")
        self.confirm.setToolTip(tip("Slower. The table's figures then rest on no metamodel."))
        self.confirm.toggled.connect(lambda on: task.change(confirm=on))
        self.compare_button = button("Compare", task.start, primary=True)
        terms = (Text("Fill rate to compare at"), self.fill_rate, self.confirm)
        card = Card().add(row(self.add_button, None, *terms, self.compare_button))
        return card.add(self.table).add(self.refusal).add(self.note).add(self.job_bar)

    def _settings(self) -> Advanced:
        task = self._task
        panel = Advanced(
            "Every scenario meets the same breakdowns and demand, on runs that no search has seen."
            " Four times the runs halve an interval."
        )
        self.runs = panel.add_runs(
            "Paired runs", lambda count: task.change(replications=count and max(count, 2))
        )
        self.seed = panel.add_seed(task.terms.seed, lambda seed: task.change(seed=seed))
        for box in (self.runs, self.seed):
            box.setKeyboardTracking(False)
        return panel

    def _choose(self, place: int) -> None:
        if place >= 0:
            self._place = place
            self._show_chosen()

    def _show_chosen(self) -> None:
        task, study = self._task, self.document.study_but_for_plans
        scenarios, outcomes = (BASE, *study.scenarios), task.outcomes()
        self.card.show_scenario(self._place - 1, outcomes[self._place], outcomes[0])
        found = enumerate(map(task.searched, scenarios))
        fronts = {place: each.front for place, each in found if each and each.front}
        self.chart.setVisible(bool(fronts))
        self.chart.show_fronts(fronts, task.terms.fill_rate, self._place)
        self._show_legend({place: scenarios[place].name for place in fronts})
        self._was_running = task.running
        idle = "Press Compare to search a front for the fab as it stands and for each scenario."
        waiting = "Each front appears here as it is found." if task.running else idle
        self.guide.say("" if fronts else waiting)
        if task.running and self.compare_button.hasFocus():
            self.table.setFocus()  # or it would jump to the next control
        self.compare_button.setEnabled(not task.running and not all(outcomes))
        note = ""
        if (base := outcomes[0]) and not task.running:
            source = "full simulation" if base.terms.confirm else "flow metamodel"
            note = (
                f"Differences from the first row, {span(study)}, with {localised('95%')} intervals"
                f" from {counted(base.replications, 'paired run')} of the {source}."
                f" {NOISE} is within the noise of the runs or the search."
            )
        self.note.say(note)

    def _show_legend(self, names: dict[int, str]) -> None:
        while item := self._legend.takeAt(0):
            if key := item.widget():
                key.hide()
                key.deleteLater()
        first = sorted(names, key=lambda place: place not in (0, self._place))[:_MOST_KEYS]
        for at, place in enumerate(sorted(first)):
            name = names[place]
            name = name if len(name) <= _LONGEST_KEY else f"{name[: _LONGEST_KEY - 1]}…"
            key = holder(row(QLabel(pixmap=Look.of(place).swatch()), Text(name, "muted"), None))
            self._legend.addWidget(key, *divmod(at, _KEYS_A_ROW))

    def _follow_job(self) -> None:
        if self._task.running != self._was_running:
            self.refresh_if_shown()

    def _list_offers(self) -> None:
        self.menu.clear()
        for each in usual_scenarios(self.document.study_but_for_plans):
            self.menu.addAction(as_label(each.name), partial(self._add, each))
        self.menu.addSeparator()
        self.menu.addAction("One of your own…", self._add_own)

    def _add(self, *scenarios: Scenario) -> None:
        self._place = len(self.document.study.scenarios) + 1
        try:
            add_scenarios(self.document, *scenarios)
        except InputError as error:
            self.refresh()
            complain(self, "The scenario cannot be added.", str(error))

    def _add_and_compare(self, *scenarios: Scenario) -> None:
        self._add(*scenarios)
        self.start()

    def _add_own(self) -> None:
        dialog = ChangeDialog(self, self.document.study, BASE)
        if dialog.run() and (change := dialog.change):
            self._add(Scenario(name=localised(change_in_words(change)), changes=(change,)))
