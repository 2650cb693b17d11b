"""What the What if step shows until there is a scenario."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt

from engine.study import Scenario
from planner_gui.widgets.basics import Card, Text, button, column, row

_WIDTH, _USUAL = 520, 3


def as_label(name: str) -> str:
    """A button or a menu would take an ampersand for a shortcut."""
    return name.replace("&", "&&")


class ScenarioOffer(Card):
    def __init__(self, compare: Callable[..., object], make_own: Callable[[], object]) -> None:
        super().__init__()
        self._compare, self._usual = compare, tuple[Scenario, ...]()
        headline = Text("No scenarios yet", "title")
        text = Text(
            "A scenario is a change that you try without making it. Pick one, and it is compared"
            " with the fab as it stands: what your plan would do, and what the best plan would.",
            "muted",
            wrap=True,
        )
        for each in (headline, text):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.usual_buttons = [button("", partial(self._take, at)) for at in range(_USUAL)]
        self.all_button = button("Compare them all", lambda: compare(*self._usual), primary=True)
        self.own_button = button("One of your own…", make_own)
        for part in (text, *self.usual_buttons):
            part.setFixedWidth(_WIDTH)
        centred = (row(None, part, None) for part in (headline, text, *self.usual_buttons))
        self.add(column(None, *centred, row(None, self.all_button, self.own_button, None), None))

    def show_usual(self, scenarios: Sequence[Scenario]) -> None:
        self._usual = tuple(scenarios)
        for at, each in enumerate(self.usual_buttons):
            each.setVisible(at < len(scenarios))
            each.setText(as_label(scenarios[at].name) if at < len(scenarios) else "")

    def _take(self, at: int) -> None:
        self._compare(self._usual[at])
