"""`fabplan-cli risk`."""

from argparse import Namespace
from typing import Any

from engine.cli.answer import Answer
from engine.cli.chosen_plan import chosen_plan
from engine.cli.console import Console
from engine.cli.dry_run import compile_for_any_plan
from engine.cli.inputs import open_checked
from engine.cli.layout import amount, amount_within, prose, table
from engine.cli.models import fab_model, model_fields, model_text
from engine.cli.options.common import given
from engine.cli.product_options import with_prices
from engine.cli.scores import span
from engine.estimate import Estimate
from engine.risk.plan_risk import plan_risk
from engine.risk.result import PlanRisk, Revision
from engine.risk.settings import check_settings
from engine.study import Study


def run(options: Namespace, console: Console) -> Answer:
    project = open_checked(options)
    study, plan = chosen_plan(project, options)
    if options.late_cost:
        study = with_prices(study, options.late_cost, ())
    names = ("level", "fill_target", "replan_after", "discount", "direct", "replications")
    settings = given(options, *names)
    check_settings(study, options.model, **settings)
    model = fab_model(project, options, console)
    console.prepare(lambda: compile_for_any_plan(study))
    settings |= given(options, "seed", "threads")
    risk, seconds = console.run(
        "Measuring risk", lambda part: plan_risk(study, model, plan, progress=part, **settings)
    )

    effort = f"It took {seconds:.1f} s, with {risk.replications:,} replications of the whole plan."
    paragraphs = [_cost_table(risk), _service_table(study, risk), prose(span(study), *risk.notes)]
    if revision := risk.revision:
        paragraphs += [_revision_table(revision), prose(revision.verdict), prose(_NESTED)]
        paragraphs.append(prose(revision.rule))
    paragraphs += [prose("Intervals are 95% intervals.", effort), model_text(model)]
    fields = _fields(study, risk) | model_fields(model) | {"seconds": seconds}
    return Answer(fields, paragraphs, risk.cautions)


_NESTED = (
    "The nested CVaR takes the bad cases up to the revision, each followed by its own bad cases."
    " That is harsher than the plain CVaR, so compare it only with another nested one."
)


def _fields(study: Study, risk: PlanRisk) -> dict[str, Any]:
    headline = risk.revision.revised.nested_cvar if risk.revision else risk.cvar
    hidden = {"score_hash", "prices", "releases", "cvar", "product_service", "cautions"}
    by_product = zip(study.products, risk.product_service, strict=True)
    return {
        "cvar": headline.value,
        "low": headline.low,
        "high": headline.high,
        "nested": risk.revision is not None,
        "plain_cvar": risk.cvar.model_dump(),
        **risk.model_dump(exclude=hidden),
        "products": {product.name: service.model_dump() for product, service in by_product},
    }


def _cost_table(risk: PlanRisk) -> str:
    figures = {
        "Mean": risk.cost_mean,
        f"VaR: not passed in {_share(risk.level)} of cases": risk.value_at_risk,
        f"CVaR: the mean of the worst {_share(1 - risk.level)}": risk.cvar,
    }
    rows = ([name, *map(amount, (x.value, x.low, x.high))] for name, x in figures.items())
    return table([f'Plan "{risk.plan}"', "Total cost", "Low", "High"], rows)


def _service_table(study: Study, risk: PlanRisk) -> str:
    services = [("All products", risk.service)]
    if risk.product_service != (risk.service,):
        services += zip((each.name for each in study.products), risk.product_service, strict=True)
    rows = (
        [name, _shares(each.fill_rate), _share(each.target), _shares(each.miss_chance)]
        for name, each in services
    )
    return table(["Product", "Fill rate", "Target", "Chance of missing it"], rows)


def _revision_table(revision: Revision) -> str:
    rows = [
        [
            name,
            amount_within(x.nested_cvar),
            amount_within(x.cost_mean),
            *map(_shares, (x.fill_rate, x.miss_chance)),
        ]
        for name, x in (("Frozen", revision.frozen), ("Revised", revision.revised))
    ]
    gained = revision.fill_gained
    points = f"{100 * gained.value:+.1f} ± {100 * gained.reach:.1f}"
    rows.append(
        ["Gain", amount_within(revision.cvar_saved), amount_within(revision.cost_saved), points, ""]
    )
    after = f"After period {revision.after_periods}"
    return table([after, "Nested CVaR", "Mean cost", "Fill rate", "Chance of missing"], rows)


def _shares(share: Estimate) -> str:
    return f"{share.value:.1%} ± {100 * share.reach:.1f}"


def _share(share: float) -> str:
    return f"{100 * share:.6g}%"
