"""The chosen scenario: its changes, what they come to, and making them for good."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget

from engine.errors import InputError
from engine.planning.what_if.applying import apply_scenario, obstacle
from engine.planning.what_if.result import BASE, Outcome
from engine.planning.what_if.sentences import change_in_words, verdict
from engine.study import Scenario, ScenarioChange
from planner_gui.applying import apply_to_fab
from planner_gui.panes.change_dialog import ChangeDialog
from planner_gui.scenario_edits import put_change, remove_scenario
from planner_gui.widgets.basics import Card, Text, button, row, tip
from planner_gui.widgets.dialogs import complain
from planner_gui.wording import DOUBT, localised, plain_money, sentence
from planner_gui.workspace import Workspace


class ScenarioCard(Card):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._document, self._at = workspace, workspace.document, -1
        self.setFixedWidth(400)
        self.name = Text(role="heading", wrap=True)
        self.changes = QListWidget()
        self.changes.setWordWrap(True)
        self.changes.setMinimumHeight(44)
        self.changes.setAccessibleName("Changes of the scenario")
        self.changes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.changes.itemActivated.connect(lambda: self._edit(self.changes.currentRow()))
        self.add_button = button("Add a change…", lambda: self._edit(self.changes.count()))
        self.edit_button = button("Edit…", lambda: self._edit(self.changes.currentRow()))
        self.drop_button = button("Remove", lambda: self._put(self.changes.currentRow(), None))
        self.verdict, self.cautions = Text(wrap=True), Text(role="caution", wrap=True)
        self.adopt_button = button("Make this the fab…", self._adopt)
        self.delete_button = button(
            "Delete scenario", lambda: remove_scenario(self._document, self._at)
        )
        self.add(self.name).add(self.changes, 1)
        self.add(row(self.add_button, self.edit_button, self.drop_button, None))
        self.add(self.verdict).add(self.cautions)
        self.add(row(self.adopt_button, None, self.delete_button))

    @property
    def _scenario(self) -> Scenario:
        return self._document.study.scenarios[self._at] if self._at >= 0 else BASE

    def show_scenario(self, at: int, outcome: Outcome | None, base: Outcome | None) -> None:
        """`at` is its place in the study, or -1 for the base."""
        self._at = at
        scenario, chosen = self._scenario, self.changes.currentRow()
        self.name.setText(scenario.name)
        self.changes.clear()
        self.changes.addItems([localised(change_in_words(each)) for each in scenario.changes])
        self.changes.setCurrentRow(min(max(chosen, 0), len(scenario.changes) - 1))
        cause = obstacle(self._document.study_but_for_plans, scenario)
        if cause:
            said = localised(sentence(f"It does not apply: {cause.rstrip('?')}"))
        elif outcome and base:
            said = localised(" ".join(verdict(outcome, base, plain_money)))
        elif at >= 0 and not scenario.changes:
            said = "It changes nothing yet. Add a change."
        elif self._workspace.what_if.running:
            said = "What it comes to appears here once it is compared."
        else:
            said = "Press Compare to see what it comes to."
        self.verdict.setText(said)
        cautions = [localised(each) for each in outcome.cautions] if outcome else []
        self.cautions.say(f"{DOUBT} {cautions[0]}" if cautions else "")
        self.cautions.setToolTip(tip("\n".join(cautions)))
        for each in (self.add_button, self.delete_button, self.changes):
            each.setEnabled(at >= 0)
        for each in (self.edit_button, self.drop_button):
            each.setEnabled(bool(scenario.changes))
        self.adopt_button.setEnabled(bool(scenario.changes) and not cause)

    def _edit(self, place: int) -> None:
        scenario = self._scenario
        before = scenario.model_copy(update={"changes": scenario.changes[:place]})
        old = next(iter(scenario.changes[place:]), None)
        dialog = ChangeDialog(self, self._document.study, before, old)
        if dialog.run():
            self._put(place, dialog.change)

    def _put(self, place: int, change: ScenarioChange | None) -> None:
        try:
            put_change(self._document, self._at, place, change)
        except InputError as error:
            complain(self, "The scenario cannot be changed.", str(error))

    def _adopt(self) -> None:
        document, scenario = self._document, self._scenario
        study = apply_scenario(document.study, scenario)
        found, task = self._workspace.what_if.searched(scenario), self._workspace.what_if
        held = (task.latest.base, *task.latest.outcomes) if task.latest else ()
        models = (each.metamodel for each in held if each.metamodel)
        model = next((each for each in models if each.is_current(study)), None)
        notes = ["The scenario leaves the list, and the others then start from this fab."]
        title = "make the scenario the fab"
        if not apply_to_fab(self, self._workspace, title, study, notes, brings_model=bool(model)):
            return
        if model and not document.model:
            document.add_model(model)
        if found and found.front and not document.front:
            document.add_front(found.front)
