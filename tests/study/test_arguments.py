"""Every numeric argument of the public interface, and every numeric option, refuses nonsense."""

import argparse
import inspect
import math
import re
from contextlib import suppress

import pytest

import engine
from engine.cli.parser import build_parser
from engine.metamodel.flow.training import untrained
from engine.shopfloor.scans.example import example_log
from tests.builders import build_study
from tests.small_fab import small_tables

NONSENSE = (math.nan, math.inf, -math.inf, -7, 1e300, 10**30)
# How messages speak of an argument, where not by the words of its name.
WORDS = {
    "cvar_level": "CVaR",
    "fill_target": "target",
    "bucket_minutes": "bucket",
    "replan_after": "revised after",
    "warm_up_days": "warm-up",
}
NUMERIC = [
    (name, parameter.name)
    for name in engine.__all__
    if inspect.isfunction(function := getattr(engine, name))
    for parameter in inspect.signature(function).parameters.values()
    if re.search(r"^(<class ')?(int|float)\b|\| float\b", str(parameter.annotation))
]


@pytest.fixture(scope="module")
def sound_arguments(tmp_path_factory):
    folder, tables = tmp_path_factory.mktemp("arguments"), small_tables()
    tables["product"][0]["late_cost"] = 50
    tables["scenario"] = [{"name": "Boom", "changes": [{"kind": "demand", "factor": 1.2}]}]
    study, model = engine.Study.from_dict(tables), engine.Simulation()
    (folder / "log.csv").write_text(example_log(study, days=2), encoding="utf-8")
    (folder / "sales.csv").write_text("Logic\n9\n7\n8\n9\n", encoding="utf-8")
    plan = study.plans[0]
    return {
        **{"study": study, "model": model, "project": engine.Project(study)},
        **{"plan": plan, "releases": plan, "carried_out": plan, "days": 5, "periods": 2},
        "front": engine.search(study, model, population=4, generations=1, replications=2),
        "history": engine.read_history(folder / "sales.csv").history,
        "log": engine.read_log(folder / "log.csv"),
        "cycle_minutes": [100, 120, 130, 110, 105, 140],
        "parameters": [engine.Parameter("Etch.process_minutes.mean", 20, 35)],
        "adopt_history": {"model": "naive"},
        "search": {"population": 4, "generations": 1, "replications": 2},
        "update_metamodel": {"old": untrained(build_study())},
        "savings": {"plans": {"chase": plan}},
        "read_history": {"source": folder / "sales.csv"},
        "export_plan": {"path": folder / "plan.xlsx", "model": model},
    }


@pytest.mark.parametrize(("name", "argument"), NUMERIC)
def test_a_function_refuses_nonsense_by_name(sound_arguments, name, argument):
    function = getattr(engine, name)
    parameters = inspect.signature(function).parameters
    needed = [key for key, each in parameters.items() if each.default is each.empty]
    sound = {key: sound_arguments.get(key) for key in needed} | sound_arguments.get(name, {})
    whole = re.match(r"(<class ')?int\b", str(parameters[argument].annotation))
    for value in NONSENSE + (4.5,) * bool(whole):
        with pytest.raises(
            engine.InputError, match=WORDS.get(argument, argument.replace("_", " "))
        ):
            function(**sound | {argument: value})


def numeric_options():
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        for action in parser._actions:
            for text in ("1", "0.5", "50"):
                with suppress(TypeError, ValueError, argparse.ArgumentTypeError):
                    if isinstance(action.type(text), int | float):
                        yield command, action
                        break


def test_no_numeric_option_takes_nonsense():
    options, taken = list(numeric_options()), []
    assert len(options) > 90
    for command, action in options:
        for text in ("nan", "inf", "-inf", "1e999", "9" * 5_000):
            with suppress(ValueError, argparse.ArgumentTypeError):
                taken.append((command, action.dest, action.type(text)))
    assert taken == []
