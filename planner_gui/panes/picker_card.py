"""Picking the cheapest plan of the front at a fill rate."""

from collections.abc import Callable

from engine.planning.front import Front, FrontPoint
from planner_gui.widgets.basics import Card, Text, button, row
from planner_gui.widgets.number_boxes import PercentageBox
from planner_gui.wording import percent


class PickerCard(Card):
    def __init__(self, open_cheapest: Callable[[], object]) -> None:
        super().__init__()
        self.target = PercentageBox(decimals=1, maximum=100, singleStep=0.5, value=95)
        self.target.setAccessibleName("Least fill rate")
        self.button = button("Open the cheapest such plan", open_cheapest)
        self.shortfall = Text(role="muted", wrap=True)
        self.add(row(Text("Fill rate of at least", "heading"), None, self.target))
        self.add(self.button).add(self.shortfall)

    def cheapest(self, front: Front | None) -> FrontPoint | None:
        return front.cheapest(self.target.value() / 100) if front else None

    def show_front(self, front: Front | None) -> None:
        reached = self.cheapest(front) is not None
        self.button.setEnabled(reached)
        if front and front.points and not reached:
            best = front.points[-1].score.fill_rate.value
            self.shortfall.say(f"The best plan found reaches {percent(best)}.")
        else:
            self.shortfall.say("")
