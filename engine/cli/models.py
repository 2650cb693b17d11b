"""Finds or trains the fab model that a command asks for, and says how far to trust it."""

from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from engine.cli.console import Console
from engine.cli.dry_run import compile_for_any_plan
from engine.cli.layout import prose
from engine.cli.options.common import given
from engine.des.model import Simulation
from engine.errors import Fault, InputError
from engine.fab_model import FabModel
from engine.files.project import Project
from engine.metamodel.kinds import METAMODELS
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.moments.scope import unsuited
from engine.metamodel.moments.warm_up import warm_up_moments
from engine.metamodel.training import train
from engine.metamodel.update import update_metamodel
from engine.study import Study
from engine.study.fields import one_of
from engine.warm_up import warm_up


def fab_model(project: Project, options: Namespace, console: Console) -> FabModel:
    """The model that --with names."""
    name = options.model
    check_choice("--with", name, [Simulation.name, *METAMODELS])
    if name == Simulation.name:
        return Simulation()
    _check_suited(project.study, name)
    if stored := project.current_metamodel(name):
        return stored
    if name in project.metamodels:
        what = project.metamodels[name].outdated_by(project.study)
        remedy = "checked, and updated if need be" if name == "flow" else "trained again"
        console.say(f"The {what} has changed since its metamodel was trained, so it is {remedy}.")
    return trained(project.study, name, options, console, project.metamodels.get(name))[0]


def trained(
    study: Study, name: str, options: Namespace, console: Console, old: Metamodel | None = None
) -> tuple[Metamodel, float]:
    _check_suited(study, name)
    console.prepare(warm_up)
    console.prepare(lambda: compile_for_any_plan(study))
    if name == "moments":
        console.prepare(warm_up_moments)
    settings = given(options, "seed", "threads")
    if old:
        return console.run(
            "Updating", lambda part: update_metamodel(study, old, progress=part, **settings)
        )
    settings["metamodel"] = name
    return console.run("Training", lambda progress: train(study, progress=progress, **settings))


def _check_suited(study: Study, name: str) -> None:
    if name == "moments" and (cause := unsuited(study)):
        raise InputError(cause)


def check_choice(option: str, name: str, choices: Iterable[str]) -> None:
    try:
        one_of(*choices)(name)
    except ValueError as error:
        raise InputError([Fault(option, str(error))]) from None


def model_fields(model: FabModel) -> dict[str, Any]:
    if not isinstance(model, Metamodel):
        return {"model": model.name}
    return {
        "model": model.name,
        "fab_hash": model.fab_hash,
        "validation_errors": model.validation.worst.model_dump(),
        "origin": model.validation.origin,
        "trained_range": model.trained_range.model_dump(),
    }


def model_text(model: FabModel) -> str:
    if not isinstance(model, Metamodel):
        return "These figures come from the full simulation."
    return prose(
        f"The {model.name} metamodel belongs to this version of the fab (hash {model.fab_hash}),",
        "and must be updated if the fab changes.",
        model.validation.summary(),
        model.trained_range.summary(),
    )
