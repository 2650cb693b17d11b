"""Fits any of the models to a history. A poor series gets a simple model and a note."""

from collections import defaultdict
from dataclasses import replace

from engine.compiled.streams import DEFAULT_SEED, checked_seed
from engine.demand.choosing import BRIEF, UNFOLLOWED_TREND, UNUSED_FORECAST, fit_product
from engine.demand.composite import HistoryFit, Joint, ProductFit, joint_values
from engine.demand.fit import checked_model
from engine.demand.history import History, Series
from engine.demand.ims_var.fitting import fit_ims_var
from engine.demand.series import screening
from engine.demand.series.baseline import cycles_of, fit_baseline
from engine.errors import InputError
from engine.plurals import counted, with_and
from engine.progress import Progress
from engine.study.fields import shown

LEAST_PERIODS = 3
_LEAST_QUANTITY, _MOST_QUANTITY = 1e-60, 1e60
_MOST_NAMED = 6
_APART = "The history of {} starts too late to share in IMS-VAR, so AR-GARCH was used."
_CAUTIONS = {screening.SHORT, screening.SPIKE, screening.ENDED, BRIEF, UNFOLLOWED_TREND}


def fit_demand(
    history: History, model: str, *, seed: int = DEFAULT_SEED, progress: Progress | None = None
) -> HistoryFit:
    """`model` is one of `MODELS`. Only IMS-VAR's fit uses the seed."""
    model, seed, progress = checked_model(model), checked_seed(seed), progress or Progress()
    check_history(history)
    seen = [screening.screened(each, history.period) for each in history.series]
    joint = _fit_joint(seen, seed, progress) if model == "ims-var" else None

    products = []
    for row, (series, screened) in enumerate(zip(history.series, seen, strict=True)):
        progress.report(1.0 if joint else row / len(seen))
        if joint and row in joint.rows:
            product = _in_joint(history, series, screened)
        elif model == "ims-var":
            product = fit_product(history, series, screened, "ar-garch")
            product = replace(product, remarks=(_APART,) * (not screened.simple) + product.remarks)
        else:
            product = fit_product(history, series, screened, model)
        products.append(product)

    named = dict(zip(history.products, products, strict=True))
    notes, cautions = _worded(named)
    if joint:
        notes, cautions = notes + joint.fit.notes, cautions + joint.fit.cautions
    terms = {name: each.terms for name, each in named.items() if each.terms}
    return HistoryFit(model, tuple(products), joint, notes, cautions, terms)


def check_history(history: History) -> None:
    if history.periods < LEAST_PERIODS:
        raise InputError(
            f"the history is too short to forecast from: it has"
            f" {counted(history.periods, history.period_name)}, and needs at least {LEAST_PERIODS}"
        )
    for series in history.series:
        for size in filter(None, (*series.values, *series.own_forecast)):
            if not _LEAST_QUANTITY <= abs(size) <= _MOST_QUANTITY:
                raise InputError(
                    f"product {shown(series.product)} has a quantity of {size:.3g}, which is too"
                    f" {'large' if abs(size) > 1 else 'small'} to forecast from"
                )


def _fit_joint(seen: list[screening.Screened], seed: int, progress: Progress) -> Joint | None:
    """Over the periods that its products share. A late one may cost the rest a quarter."""
    sound = {row: each for row, each in enumerate(seen) if not each.simple}
    if not sound:
        return None
    longest = max(len(each.values) for each in sound.values())
    sharing = {row: each for row, each in sound.items() if len(each.values) >= 0.75 * longest}
    first = max(each.first for each in sharing.values())
    values = joint_values(list(sharing.values()), first)
    return Joint(fit_ims_var(values, seed=seed, progress=progress), tuple(sharing), first)


def _in_joint(history: History, series: Series, seen: screening.Screened) -> ProductFit:
    trend = fit_baseline(seen.values, cycles_of(history.period)).shape.trend
    own = any(each is not None for each in series.forecast_ahead)
    remarks = seen.remarks + (UNFOLLOWED_TREND,) * trend + (UNUSED_FORECAST,) * own
    return ProductFit(seen, None, remarks=remarks)


def _worded(products: dict[str, ProductFit]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Notes and cautions, each naming once all the products that it is true of."""
    subjects = defaultdict(list)
    for name, product in products.items():
        for remark in product.remarks:
            subjects[remark].append(shown(name))
    notes: list[str] = []
    cautions: list[str] = []
    for remark, names in subjects.items():
        listed = with_and(names, _MOST_NAMED)
        (cautions if remark in _CAUTIONS else notes).append(remark.format(listed))
    return tuple(notes), tuple(cautions)
