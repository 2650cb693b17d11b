"""How numbers are written for a planner, and read back."""

import re
from collections.abc import Callable

from engine import plurals
from engine.des.model import Simulation
from engine.estimate import Estimate
from engine.mcs.score import Score
from engine.study import Study
from engine.study.look_ahead import look_ahead_periods
from planner_gui.prose_numbers import localised as localised
from planner_gui.regional import region
from planner_gui.views import TOTAL, has_scrap

# A study names no currency; the sign stands for whichever its costs are in.
CURRENCY = "$"
DOUBT = "⚠"
UPDATE = "Check and update"

_PERIOD_NAMES = {1.0: "day", 7.0: "week"}


def parse(text: str) -> float | str | None:
    """A number, or None for a blank. Other text is handed on, for validation to name."""
    text = text.strip()
    if (value := region().read(text)) is None:
        return text or None
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def parse_percent(text: str) -> float | str | None:
    """95, 95 % and the Turkish %95 are all 95."""
    text = text.strip()
    return parse(text[1:] if text.startswith("%") else text.removesuffix("%"))


def entry(value: object, digits: int = 10) -> str:
    """A value as its field shows it."""
    if value is None:
        return ""
    return region().written(f"{value:.{digits}g}") if isinstance(value, float) else str(value)


def number(value: float, decimals: int = 0) -> str:
    return region().written(f"{value:z,.{decimals}f}")


def signed(value: float, decimals: int = 0) -> str:
    return region().written(f"{value:+z,.{decimals}f}")


def significant(value: float, digits: int = 6) -> str:
    """Without trailing zeros. A large number keeps all its whole digits."""
    if abs(value) >= 10**digits - 0.5:
        return number(value)
    return region().written(f"{value:z,.{digits}g}")


def money(amount: float, *, beside: float = 0) -> str:
    """A small amount has cents, unless it stands `beside` a large one."""
    figure = number(amount, 2 if amount > 0 and max(amount, beside) < 100 else 0)
    return region().money_form.format(figure).replace("¤", CURRENCY)


def plain_money(amount: float) -> str:
    """For a sentence of the engine's, which is `localised` as a whole."""
    return f"{CURRENCY}{amount:,.{2 if amount < 100 else 0}f}"


def percent(share: float, decimals: int = 1) -> str:
    return with_percent_sign(number(100 * share, decimals))


def with_percent_sign(figure: str) -> str:
    bare = figure.lstrip("+-")
    return figure.removesuffix(bare) + region().percent_form.format(bare)


def points(difference: float) -> str:
    return number(100 * difference, 1)


def margin(estimate: Estimate, written: Callable[[float], str]) -> str:
    return f"± {written(estimate.reach)}"


def counted(count: int, noun: str) -> str:
    return region().written(plurals.counted(count, noun))


def noun_for(count: int, noun: str) -> str:
    """For a count that stands in a field of its own."""
    return plurals.counted(count, noun).partition(" ")[2]


def period_name(study: Study) -> str:
    return _PERIOD_NAMES.get(study.horizon.period_days, "period")


def with_periods_named(study: Study, text: str) -> str:
    """With "week" or "day" for "period", where that is what they are. Quotations are spared."""
    name = period_name(study)
    names = {"period": name, "Period": name.capitalize()}
    return re.sub(r'"[^"]*"|\b[Pp]eriod(?=s?\b)', lambda found: names.get(found[0], found[0]), text)


def sentence(text: str) -> str:
    """One of the engine's clauses, standing alone."""
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}."


def span(study: Study) -> str:
    """The time that a cost and a fill rate cover."""
    extra = look_ahead_periods(study)
    past = f" and {counted(extra, period_name(study))} past it" if extra else ""
    return f"over the horizon{past}"


def short_span(study: Study) -> str:
    """The same, for an upright axis."""
    if extra := look_ahead_periods(study):
        return f"over {number(study.horizon.periods)} + {number(extra)} {period_name(study)}s"
    return span(study)


def marked(figure: str, score: Score) -> str:
    """A figure, with a sign if its score has a caution."""
    return f"{DOUBT} {figure}" if score.cautions else figure


def is_simulated(score: Score) -> bool:
    return score.model == Simulation.name


def source(score: Score) -> str:
    return "the full simulation" if is_simulated(score) else f"the {score.model} metamodel"


def shortened(name: str) -> str:
    """For a line that cannot wrap. Similar names often differ at one end, so the middle goes."""
    return name if len(name) <= 18 else f"{name[:11]}…{name[-6:]}"


def view_name(study: Study, view: int) -> str:
    return "all products" if view == TOTAL else shortened(study.products[view].name)


def capacity_name(study: Study, view: int) -> str:
    if len(study.products) == 1:
        return "Capacity"
    return "Capacity at this mix" if view == TOTAL else "Capacity left by the others"


def demand_name(study: Study, view: int) -> str:
    """Of demand where it is set against releases."""
    return "Demand + scrap" if has_scrap(study, view) else "Demand"


def time_left(seconds: float) -> str:
    if seconds < 90:
        return f"about {max(round(seconds), 1)} s left"
    return f"about {round(seconds / 60)} min left"
