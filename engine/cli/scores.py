"""How commands report scores."""

from collections.abc import Mapping
from typing import Any

from engine.cli.layout import amount, share_within
from engine.cli.periods import first_period
from engine.mcs.score import Score
from engine.plurals import counted, listed
from engine.study import Study
from engine.study.look_ahead import look_ahead_periods
from engine.study.study import Releases
from engine.supply.shortage import shortages

_MOST_NAMED = 6
_FIGURES = ("cost_mean", "cost_sd", "fill_rate", "wip_cost", "stock_cost")
_SUPPLY_COSTS = ("purchase_cost", "component_holding_cost")
SUPPLY_HEADINGS = ("Purchases", "Holding", "Supply")


def score_fields(study: Study, score: Score) -> dict[str, Any]:
    """Figures are plain numbers; their intervals stand beside them, under the same names."""
    estimates = {key: getattr(score, key) for key in _FIGURES}
    by_product = zip(study.products, score.product_fill_rates, strict=True)
    return {
        **{key: estimate.value for key, estimate in estimates.items()},
        **{key: getattr(score, key) for key in _SUPPLY_COSTS},
        "product_fill_rates": {product.name: rate.value for product, rate in by_product},
        "below_least_fill_rate": _below_least(study, score),
        "intervals": {key: [each.low, each.high] for key, each in estimates.items()},
        "standard_errors": {key: each.standard_error for key, each in estimates.items()},
        "replications": score.replications,
        "cautions": score.cautions,
        "refusal": None,
    }


def refusal_fields(reason: str) -> dict[str, Any]:
    """The fields of a score, for a plan that has none."""
    blank = (
        *_FIGURES,
        *_SUPPLY_COSTS,
        "product_fill_rates",
        "below_least_fill_rate",
        "intervals",
        "standard_errors",
    )
    return {**dict.fromkeys(blank), "replications": 0, "cautions": (), "refusal": reason}


def supply_fields(study: Study, releases: Releases) -> dict[str, Any]:
    found = shortages(study, releases) if study.components else ()
    return {"shortages": [each._asdict() for each in found]}


def supply_cells(study: Study, score: Score, releases: Releases) -> list[str]:
    """For the columns under `SUPPLY_HEADINGS`."""
    if score.purchase_cost is None or score.component_holding_cost is None:
        return [""] * len(SUPPLY_HEADINGS)
    fed = "short" if shortages(study, releases) else "enough"
    return [amount(score.purchase_cost), amount(score.component_holding_cost), fed]


def product_fill_rates(study: Study, score: Score) -> list[str]:
    """As text, each with its least fill rate if it falls short of that."""
    below = _below_least(study, score)
    return [
        share_within(rate) + (f", below {p.least_fill_rate:.2%}" if p.name in below else "")
        for p, rate in zip(study.products, score.product_fill_rates, strict=True)
    ]


def _below_least(study: Study, score: Score) -> list[str]:
    pairs = zip(study.products, score.product_fill_rates, strict=True)
    return [product.name for product, rate in pairs if rate.value < (product.least_fill_rate or 0)]


def span(study: Study) -> str:
    extra = look_ahead_periods(study)
    past = f" and {counted(extra, 'period')} past it" if extra else ""
    sentences = [first_period(study.horizon), f"Costs and fill rates are over the horizon{past}."]
    if study.components:
        sentences.append("Purchases and holding of components are no part of the expected cost.")
    return " ".join(filter(None, sentences))


def cautions(scores: Mapping[str, Score]) -> list[str]:
    """Each caution once, with the plans that it applies to."""
    plans: dict[str, list[str]] = {}
    for name, score in scores.items():
        for caution in score.cautions:
            plans.setdefault(caution, []).append(name)
    return [f"{_listed(names, len(scores))}: {caution}" for caution, names in plans.items()]


def _listed(names: list[str], total: int) -> str:
    return "every plan" if len(names) == total > _MOST_NAMED else listed(names, most=_MOST_NAMED)


def marked(name: str, score: Score) -> str:
    return f"{name} (!)" if score.cautions else name


def legend(scores: Mapping[str, Score]) -> str:
    doubted = any(score.cautions for score in scores.values())
    return "± gives the 95% confidence interval." + " (!) marks a plan with a caution." * doubted
