"""Works out all that an export shows."""

import numpy as np

from engine.compiled.streams import DEFAULT_SEED
from engine.des.model import Simulation
from engine.export import tables
from engine.export.charts import charts_of
from engine.export.release_list import period_dates, release_list
from engine.export.report import Figure, Report, Unit
from engine.fab_model import FabModel
from engine.files.project import Project
from engine.mcs.score import Score
from engine.mcs.scorer import Scorer
from engine.metamodel.metamodel import Metamodel
from engine.plurals import counted
from engine.progress import Progress
from engine.risk.result import PlanRisk
from engine.risk.wording import effects
from engine.study import Plan, Study
from engine.study.look_ahead import look_ahead_periods
from engine.supply.purchases import purchase_schedule

# As many as the window takes, so that an export shows the figures that were on the screen.
_METAMODEL_SLICES, _SIMULATION_SLICES = 48, 64
_FEW_RUNS = 20


def gather_report(
    project: Project,
    plan: Plan | str,
    *,
    model: FabModel | None = None,
    confirmed: Score | None = None,
    replications: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Report:
    """Score a plan, and collect its tables and charts for `write_report`.

    Without a `model`, the project's current metamodel scores it, or else the simulation.
    `confirmed` is the plan's score on the simulation, to stand beside a metamodel's.
    """
    study = project.study
    plan = study.plan(plan) if isinstance(plan, str) else plan
    lots = study.release_array(plan)
    model, reason = (model, "") if model else _best_model(project, lots)
    slices = _METAMODEL_SLICES if isinstance(model, Metamodel) else _SIMULATION_SLICES
    count = slices * model.slice_size(study) if replications is None else replications
    outlook = Scorer(study, model, seed=seed, threads=threads).outlook(lots, count, progress)
    score, listed = outlook.score, release_list(study, lots)

    made = [
        tables.plan_table(study, plan.name, lots),
        tables.release_table(study, listed.releases),
        tables.period_table(study, lots),
        tables.product_table(study, lots, score),
        tables.outlook_table(outlook),
        tables.load_table(study, lots),
    ]
    if study.components:
        made.append(tables.purchase_table(study, purchase_schedule(study, lots)))
    cautions, left_out = [*score.cautions, *_unstaffed(study, listed.unstaffed)], []
    if score.replications < _FEW_RUNS:
        cautions.append(
            f"With only {counted(count, 'run')}, intervals and bands may be too narrow."
        )
    if (front := project.front) and not front.is_current(study):
        left_out.append("The trade-off is left out: the study has changed since it was found.")
    elif front and front.points:
        made.append(tables.front_table(front, plan.name, lots, score))
        if not front.rescored:
            cautions.append("The trade-off's search was cut short, so its figures flatter it.")
        if doubted := [point.score.cautions for point in front.points if point.score.cautions]:
            share = f"{len(doubted)} of the trade-off's {len(front.points)} plans"
            cautions.append(f"There is a caution on {share}. The first: {doubted[0][0]}")
    if (risk := project.finding(PlanRisk)) and not risk.is_current(study, lots):
        why = "it is of another plan" if risk.is_current(study) else "the study has changed since"
        left_out.append(f"The risk analysis is left out: {why}.")
        risk = None
    cautions += risk.cautions if risk else ()

    by_name = {table.name: table for table in made}
    return Report(
        study=study.name,
        plan=plan.name,
        span=_span(study),
        source=f"The figures come from {_runs(score)}{reason}.",
        model=model.name,
        figures=_figures(score, lots, confirmed if isinstance(model, Metamodel) else None),
        risk=_risk_figures(risk) if risk else (),
        risk_notes=_risk_notes(risk) if risk else (),
        tables=by_name,
        charts=charts_of(by_name, study.horizon.periods * study.horizon.period_days),
        notes=_notes(study, model, lots),
        left_out=left_out,
        cautions=list(dict.fromkeys(cautions)),
    )


def _best_model(project: Project, lots: np.ndarray) -> tuple[FabModel, str]:
    """With the reason, if that is the simulation."""
    study, stored = project.study, project.metamodels.values()
    current = [model for model in stored if model.is_current(study)]
    if not current:
        state = "the metamodel is out of date" if stored else "no metamodel has been trained"
        return Simulation(), f", since {state}"
    if Scorer(study, current[-1]).refusal(lots):
        return Simulation(), ", since the metamodel has no figure for this plan"
    return current[-1], ""


def _figures(score: Score, lots: np.ndarray, confirmed: Score | None) -> list[Figure]:
    figures = [
        Figure("Expected cost", Unit.MONEY, score.cost_mean),
        Figure("Fill rate", Unit.SHARE, score.fill_rate),
        Figure("Standard deviation of cost", Unit.MONEY, score.cost_sd),
        Figure("Lots released", Unit.LOTS, float(lots.sum())),
        Figure("Cost of WIP", Unit.MONEY, score.wip_cost),
        Figure("Cost of finished stock", Unit.MONEY, score.stock_cost),
    ]
    if confirmed:
        figures.append(Figure("Expected cost, full simulation", Unit.MONEY, confirmed.cost_mean))
        figures.append(Figure("Fill rate, full simulation", Unit.SHARE, confirmed.fill_rate))
    if score.purchase_cost is not None and score.component_holding_cost is not None:
        figures.append(Figure("Purchases", Unit.MONEY, score.purchase_cost))
        figures.append(Figure("Holding of components", Unit.MONEY, score.component_holding_cost))
    return figures


def _risk_figures(risk: PlanRisk) -> list[Figure]:
    worst, target = f"{100 * (1 - risk.level):.6g}%", f"{100 * risk.service.target:.6g}%"
    return [
        Figure("Mean total cost", Unit.MONEY, risk.cost_mean),
        Figure(f"Worst {worst} start at (VaR)", Unit.MONEY, risk.value_at_risk),
        Figure(f"Mean of worst {worst} (CVaR)", Unit.MONEY, risk.cvar),
        Figure(f"Chance of filling under {target}", Unit.SHARE, risk.service.miss_chance),
    ]


def _risk_notes(risk: PlanRisk) -> list[str]:
    notes = [f"The risk comes from {_runs(risk)}.", *risk.notes]
    if revised := risk.revision:
        priced = effects(revised.after_periods, revised.cvar_saved, revised, Unit.MONEY.written)
        notes.append(priced if revised.cost_saved.value else revised.verdict)
    return notes


def _notes(study: Study, model: FabModel, lots: np.ndarray) -> list[str]:
    notes = [model.validation.summary()] if isinstance(model, Metamodel) else []
    if study.components:
        notes.append("Purchases and holding of components are no part of the expected cost.")
    if (lots % 1).any():
        notes.append("The release list has whole lots: a fraction carries over to the next period.")
    return [*notes, "The sign $ stands for the currency of the study's costs."]


def _span(study: Study) -> str:
    horizon, extra = study.horizon, look_ahead_periods(study)
    start = f" from {dates[0]}" if (dates := period_dates(horizon)) else ""
    length = f"{counted(horizon.periods, 'period')} of {counted(horizon.period_days, 'day')}"
    past = f" Costs and fill rates also count {counted(extra, 'period')} past it." if extra else ""
    return f"The plan covers {length}{start}.{past}"


def _unstaffed(study: Study, found: list[tuple[int, int]]) -> list[str]:
    if not found:
        return []
    (product, period), others = found[0], len(found) - 1
    return [
        f'"{study.products[product].name}" has lots to start in period {period + 1}, when its first'
        " station is closed throughout. The release list spreads them over the closed days."
        + f" The same holds in {counted(others, 'other case')}."
        * bool(others)
    ]


def _runs(result: Score | PlanRisk) -> str:
    runs = counted(result.replications, "run")
    return f"{runs} of {tables.model_name(result.model)} (seed {result.seed})"
