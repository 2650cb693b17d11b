"""Brings a flow metamodel up to date after a small edit of the fab, on little simulation."""

from collections.abc import Sequence

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, checked_seed, child_seed
from engine.metamodel.budget import events_of
from engine.metamodel.design import checking_runs
from engine.metamodel.flow.carrying import carried_over, few_orders, refit
from engine.metamodel.flow.evidence import Evidence, Outcome, gather
from engine.metamodel.flow.model import FlowMetamodel
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.report import Comparison, TrainingView, Validation
from engine.metamodel.training import train
from engine.metamodel.validation import check_on
from engine.progress import Progress
from engine.study import Study

# Shares of the simulation that the full training took.
_FIRST_CHECK, _FIT, _LAST_CHECK = 0.06, 0.11, 0.07
# An edit of more stations than this, and than this share of them, is not small.
_FEW_STATIONS, _SMALL_SHARE = 3, 0.25
_CHECKED = ("Temporary overload", "Following demand", "Uneven releases")
_UPDATING = 1 << 28


def update_metamodel(
    study: Study,
    old: Metamodel,
    *,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Metamodel:
    """A metamodel for the study, from one that was trained before its fab was edited.

    A few paired runs tell whether the old fit still holds. If not, it is refitted and checked
    again, all on at most a quarter of the simulation that training took. Where the edit is too
    large for that, or the model is no flow metamodel, it is trained afresh. The result's
    `validation.origin` is "kept", "updated" or "trained".
    """
    progress, seed = progress or Progress(), checked_seed(seed)
    if old.is_current(study):
        return old
    if isinstance(old, FlowMetamodel) and old.fits(study) and old.validation.training_events:
        if model := _updated(study, old, child_seed(seed, _UPDATING), threads, progress):
            return model
        progress = progress.again("afresh")
    return train(study, metamodel=old.name, seed=seed, threads=threads, progress=progress)


def _updated(
    study: Study, old: FlowMetamodel, seed: int, threads: int | None, progress: Progress
) -> FlowMetamodel | None:
    parameters, edited = carried_over(study, old.parameters)
    if edited.sum() > max(_FEW_STATIONS, _SMALL_SHARE * len(edited)):
        return None
    model = old.model_copy(update={"fab_hash": study.fab_hash(), "parameters": parameters})
    whole, fitted = old.validation.training_events, list[Comparison]()

    def check(share: float, part: Progress, label: int) -> Validation:
        runs = checking_runs(study, np.random.default_rng(child_seed(seed, label)))
        runs = [run for run in runs if run.name in _CHECKED]
        events = share * whole / len(runs)
        return check_on(runs, model, child_seed(seed, label), threads, part, tuple(fitted), events)

    def labelled(validation: Validation, origin: str, before: float) -> FlowMetamodel:
        facts = {"origin": origin, "events": validation.events + before, "training_events": whole}
        return model.model_copy(update={"validation": validation.model_copy(update=facts)})

    first = check(_FIRST_CHECK, progress.part(0, 0.25, "Checking the old fit"), 0)
    if first.sound and old.validation.sound and first.no_worse_than(old.validation):
        return labelled(first, "kept", 0)

    def show(evidence: Sequence[Evidence], replays: list[Outcome]) -> None:
        pairs = zip(evidence, replays, strict=True)
        fitted[:] = [e.simulated.sums.compared_with(replayed.sums) for e, replayed in pairs]
        progress.publish(TrainingView(tuple(fitted)))

    simulating = progress.part(0.25, 0.6, "Simulating")
    orders = few_orders(study, parameters, _FIT * whole, child_seed(seed, 1), simulating)
    evidence = list(gather(orders, threads, simulating))
    fitting = progress.part(0.6, 0.72, "Fitting")
    refitted = refit(study, parameters, edited, evidence, threads, fitting, show)
    model = model.model_copy(update={"parameters": refitted})
    last = check(_LAST_CHECK, progress.part(0.72, 1, "Checking"), 2)
    if not (last.sound or (not old.validation.sound and last.no_worse_than(old.validation))):
        return None
    spent = first.events + sum(events_of(order.run) * order.replications for order in orders)
    # So few runs cannot clear a model that its full checks marked.
    if not old.validation.sound:
        last = last.model_copy(update={"checks": last.checks + old.validation.failed_checks()})
    return labelled(last, "updated", spent)
