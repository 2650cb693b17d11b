"""How commands report scores."""

from collections.abc import Mapping
from typing import Any

from engine.mcs.score import Score
from engine.study import Study

_FIGURES = ("cost_mean", "cost_sd", "fill_rate", "wip_cost", "stock_cost")


def score_fields(study: Study, score: Score) -> dict[str, Any]:
    """Figures are plain numbers; their intervals stand beside them, under the same names."""
    estimates = {key: getattr(score, key) for key in _FIGURES}
    by_product = zip(study.products, score.product_fill_rates, strict=True)
    return {
        **{key: estimate.value for key, estimate in estimates.items()},
        "product_fill_rates": {product.name: rate.value for product, rate in by_product},
        "intervals": {key: [each.low, each.high] for key, each in estimates.items()},
        "standard_errors": {key: each.standard_error for key, each in estimates.items()},
        "replications": score.replications,
        "cautions": score.cautions,
    }


def cautions(scores: Mapping[str, Score]) -> list[str]:
    """Each caution once, with the plans that it applies to."""
    plans: dict[str, list[str]] = {}
    for name, score in scores.items():
        for caution in score.cautions:
            plans.setdefault(caution, []).append(name)
    return [f"{', '.join(names)}: {caution}" for caution, names in plans.items()]


def marked(name: str, score: Score) -> str:
    return f"{name} (!)" if score.cautions else name


def legend(scores: Mapping[str, Score]) -> str:
    doubted = any(score.cautions for score in scores.values())
    return "± gives the 95% confidence interval." + " (!) marks a plan with a caution." * doubted
