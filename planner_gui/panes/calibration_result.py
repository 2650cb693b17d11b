"""What a calibration found: each time's prior and posterior, and the fit before and after."""

import numpy as np
from PySide6.QtWidgets import QWidget

from engine.shopfloor.calibration.result import Belief, Calibration, Comparison
from planner_gui import theme
from planner_gui.plots.chart import Key
from planner_gui.plots.cycle_series import CycleChart, Unit
from planner_gui.plots.shapes import FILL_OPACITY, Shape, ShapeChart
from planner_gui.widgets.basics import Card, Text, column, row
from planner_gui.wording import DOUBT, number, percent, significant

# An overloaded fab's cycle times would otherwise flatten the observed ones.
_MOST_ABOVE_OBSERVED = 2


class BeliefView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.name, self.figures = Text(role="heading", wrap=True), Text(wrap=True)
        self.chart = ShapeChart("Prior and posterior", "Time (minutes)")
        self.setLayout(layout := column(self.name, self.figures, (self.chart, 1)))
        layout.setSpacing(1)

    def show_belief(self, belief: Belief, now: float) -> None:
        doubt = "piles up at an edge" if belief.edge else "not informed" * belief.uninformed
        self.name.setText(f"{DOUBT} {belief.label}, {doubt}" if doubt else belief.label)
        mean, low, high = (_rounded(x, belief) for x in (belief.mean, belief.low, belief.high))
        self.figures.setText(f"{mean} ({low} to {high}), was {significant(belief.before, 5)}")
        ends = np.array([belief.prior_low, belief.prior_high])
        prior = Shape(ends.repeat(2), np.array([0, 1, 1, 0]) / np.ptp(ends), theme.MUTED, True)
        posterior = Shape(np.array(belief.grid), np.array(belief.density), theme.ACCENT)
        first, last = min(ends[0], now), max(ends[1], now)
        room = 0.03 * (last - first)
        self.chart.show_shapes(
            [prior, posterior],
            (first - room, last + room),
            band=(belief.low, belief.high),
            mark=now,
        )


class ResultView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.beliefs: list[BeliefView] = []
        self._row = row()
        self.now_key = Key("In the fab now", theme.SIMULATION)
        times = Card(
            "The tuned times, in minutes",
            Key("Prior: your range", theme.MUTED, "dashes"),
            Key("Posterior: given the data", theme.ACCENT),
            Key(
                f"{percent(0.95, 0)} credible interval",
                theme.tint(theme.RELEASES, FILL_OPACITY),
                "block",
            ),
            self.now_key,
        )
        self.before = CycleChart("Cycle times before", theme.SIMULATION)
        self.after = CycleChart("Cycle times after", theme.ACCENT)
        bands = [theme.tint(colour, FILL_OPACITY) for colour in (theme.SIMULATION, theme.ACCENT)]
        self.spread = ShapeChart("Spread of the cycle times", "Cycle time (hours)")
        self.captions = [Text(wrap=True) for _ in range(3)]
        cycles = Card(
            "Simulated against observed cycle times",
            Key("Observed", theme.TEXT, "dot"),
            Key("Before", theme.SIMULATION),
            Key("After", theme.ACCENT),
            Key("9 in 10 simulated lots", bands[0], "block", also=bands[1]),
        )
        pairs = zip(self.captions, (self.before, self.after, self.spread), strict=True)
        cycles.add(row(*((column(text, (chart, 1)), 1) for text, chart in pairs)), 1)
        self.setLayout(column((times.add(self._row, 1), 1), (cycles, 1)))
        self._shown: object = None

    def show_result(self, result: Calibration, now: dict[str, float]) -> None:
        """`now` has the fab's present value of each time that it still has."""
        values = [now.get(belief.name, belief.before) for belief in result.parameters]
        if (result, values) == self._shown:
            return
        self._shown = (result, values)
        while len(self.beliefs) < len(values):
            self.beliefs.append(BeliefView())
            self._row.addWidget(self.beliefs[-1], 1)
        for at, view in enumerate(self.beliefs):
            view.setVisible(at < len(values))
            if at < len(values):
                view.show_belief(result.parameters[at], values[at])
        self._compare(result.comparison)

    def _compare(self, seen: Comparison) -> None:
        unit, before, after = Unit.suiting(seen.observed_mean), seen.before, seen.after
        longest = max(seen.observed)
        top = min(max(longest, *before.high, *after.high), _MOST_ABOVE_OBSERVED * longest)
        self.before.show_lots(seen.lots, seen.observed, before, unit, top)
        self.after.show_lots(seen.lots, seen.observed, after, unit, top)
        figures = {
            "Before": (before.mean, before.sd),
            "After": (after.mean, after.sd),
            "Observed": (seen.observed_mean, seen.observed_sd),
        }
        for caption, (name, (mean, sd)) in zip(self.captions, figures.items(), strict=True):
            caption.setText(
                f"{name}: mean {unit.figure(mean)} {unit.name}, deviation {unit.figure(sd)}"
            )
        edges = np.array(seen.bin_edges) / unit.minutes
        middles = (edges[:-1] + edges[1:]) / 2
        shapes = [
            Shape(middles, np.array(before.shares), theme.SIMULATION),
            Shape(middles, np.array(after.shares), theme.ACCENT),
        ]
        self.spread.name_axes(f"Cycle time ({unit.name})", "")
        self.spread.show_shapes(
            shapes, (edges[0], edges[-1]), bars=(edges, np.array(seen.observed_shares))
        )


def _rounded(value: float, belief: Belief) -> str:
    """To two figures of the interval's width."""
    width = max(belief.high - belief.low, 1e-5)
    return number(value, max(1 - int(np.floor(np.log10(width))), 0))
