"""The one plan that a command works on: one of the study's, or one from the project's front."""

from argparse import Namespace
from itertools import count

from engine.errors import Fault, InputError
from engine.files.project import Project
from engine.study import Plan, Study


def chosen_plan(project: Project, options: Namespace) -> tuple[Study, Plan]:
    """A plan from the front joins the study's own, so that it outlasts the front."""
    study = project.study
    if options.plan is not None:
        return study, study.plan(options.plan)
    lots = study.release_array(_front_releases(project, options.front))
    plan = Plan(name=_free_name(study, options.front), releases=study.releases_by_name(lots))
    return study.model_copy(update={"plans": (*study.plans, plan)}), plan


def _front_releases(project: Project, number: int) -> tuple[tuple[float, ...], ...]:
    front = project.front
    if front is None:
        cause = "there is no front; make one with optimize -o"
    elif not front.is_current(project.study):
        cause = "the study has changed since its front was found; optimize again"
    elif number > len(front.points):
        cause = f"the front has plans 1 to {len(front.points)}, not {number}"
    else:
        return front.points[number - 1].releases
    raise InputError([Fault("--front", cause)])


def _free_name(study: Study, number: int) -> str:
    taken = {plan.name for plan in study.plans}
    names = (f"front {number}" + (f" ({copy})" if copy > 1 else "") for copy in count(1))
    return next(name for name in names if name not in taken)
