"""`fabplan-cli forecast`."""

from argparse import Namespace
from typing import Any

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.history import chosen_history, history_fields, history_paragraphs
from engine.cli.layout import amount, bullets, percent, prose, table
from engine.cli.options.common import given
from engine.demand.fit import TITLES
from engine.demand.forecast import Forecast, forecast
from engine.demand.outlook import Backtest
from engine.errors import InputError
from engine.plurals import counted

_LINES = ("low", "median", "high", "mean")
# Between these, a quantity reads well without an exponent.
_PLAIN = 0.01, 1e15


def run(options: Namespace, console: Console) -> Answer:
    read = chosen_history(options.history, options)
    settings = given(options, "periods", "model", "seed", "threads")
    try:
        history = read.history.select(options.product) if options.product else read.history
        found, seconds = console.run(
            "Forecasting",
            lambda progress: forecast(
                history, compare=options.backtest, progress=progress, **settings
            ),
        )
    except InputError as error:
        raise error.in_file(options.history) from None

    fields = {
        "series": _series(found),
        "starts": _starts(found),
        "recommended": found.recommended,
        **found.model_dump(mode="json", exclude={"history", "fans", "ar_garch", "cautions"}),
        **history_fields(read),
        "seconds": seconds,
    }
    paragraphs = [
        *history_paragraphs(read),
        *(_backtest(found.backtest, history.period_name) if found.backtest else ()),
        prose(f"{TITLES[found.model]} forecasts this, with 90% between low and high:"),
        _fan_table(found),
        _terms_table(found),
        _regimes_table(found),
        bullets(found.notes),
    ]
    return Answer(fields, list(filter(None, paragraphs)), [*history.cautions, *found.cautions])


def _series(found: Forecast) -> dict[str, Any]:
    fan, fields = found.fan(), {}
    for row, series in enumerate(found.history.series):
        terms = found.ar_garch.get(series.product)
        fields[series.product] = {
            "observations": len(series.observed),
            "history_total": series.total,
            **{line: list(getattr(fan, line)[row]) for line in _LINES},
            "ar_garch": terms.model_dump() if terms else None,
        }
    return fields


def _starts(found: Forecast) -> list[str] | None:
    starts = found.history.starts(found.periods)
    # Days past the year 9999 come as numbers.
    return [str(day) for day in starts[-found.periods :]] if starts else None


def _backtest(tested: Backtest, period: str) -> list[str]:
    rows = (
        [
            score.model,
            f"{score.crps:.3f}",
            "" if score.against_naive is None else percent(score.against_naive, 0),
            percent(score.coverage, 0),
        ]
        for score in tested.scores
    )
    return [
        prose(
            f"The backtest made {counted(len(tested.origins), 'forecast')} from the past with each"
            f" model, each of up to {counted(tested.horizon, period)}."
        ),
        table(["Model", "Error (CRPS)", "Of naive's", "Inside 90% range"], rows),
        prose(tested.reason),
    ]


def _fan_table(found: Forecast) -> str:
    fan = found.fan()
    labels = _starts(found) or [f"+{ahead + 1}" for ahead in range(found.periods)]
    rows = (
        [product * (at == 0), label, *(_figure(getattr(fan, line)[row][at]) for line in _LINES)]
        for row, product in enumerate(found.history.products)
        for at, label in enumerate(labels)
    )
    period = found.history.period_name.capitalize()
    return table(["Product", period, *(line.capitalize() for line in _LINES)], rows, names=2)


def _terms_table(found: Forecast) -> str:
    if found.model != "ar-garch" or not found.ar_garch:
        return ""
    rows = (
        [product, *(f"{term:.4g}" for term in terms.model_dump().values())]
        for product, terms in found.ar_garch.items()
    )
    return table(["A study's ar_garch for", "ar", "omega", "alpha", "beta"], rows)


def _regimes_table(found: Forecast) -> str:
    if found.model != "ims-var" or not found.regimes:
        return ""
    rows = (
        [
            str(number),
            _figure(sum(regime["mean"])),
            percent(regime["share"], 0),
            f"{regime['usual_length']:.1f}",
            percent(regime["probability_now"], 0),
        ]
        for number, regime in enumerate(found.regimes["regimes"], start=1)
    )
    length = f"Usual {found.history.period_name}s"
    return table(["Regime", "Total demand", "Share of history", length, "Chance now"], rows)


def _figure(value: float) -> str:
    return amount(value) if value == 0 or _PLAIN[0] <= value < _PLAIN[1] else f"{value:.3g}"
