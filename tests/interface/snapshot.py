"""The public interface as lines of text. `python -m tests.interface.snapshot` renews public.txt."""

import argparse
import inspect
import sys
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

import engine
from engine.cli.parser import build_parser
from planner_gui import launch
from tests.interface.members import listed_members, member, owner_at
from tests.interface.promises import broken

FILE = Path(__file__).with_name("public.txt")
RENEW = "python -m tests.interface.snapshot"
PROMISE = f"""Scripts outside this project rely on the public interface, so it may only grow: see
"What is public" in docs/python.md. Keep the old form working beside the new one. A break that a
release has to make is recorded by editing {FILE.name} by hand. These promises are broken:"""


def kept():
    lines = FILE.read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def current():
    commands = [*_command_lines(_window_parser()), *_command_lines(build_parser())]
    return [*sorted({*_name_lines(), *_member_lines()}, key=str.casefold), *commands]


def _name_lines():
    for name in engine.__all__:
        if inspect.isclass(found := getattr(engine, name)):
            errors = (base for base in found.__mro__[1:] if issubclass(base, Exception))
            yield f"{name}: {', '.join(['class', *(each.__name__ for each in errors)])}"
        else:
            yield name + _signature(found)


def _member_lines():
    for path, name in listed_members():
        # One that has gone from the code gives no line, and so shows as a broken promise.
        with suppress(AttributeError):
            if name == f"{path}()":
                yield path + _signature(getattr(engine, path))
            elif inspect.isroutine(found := member(owner_at(path), name)):
                yield f"{path}.{name}{_signature(found)}"
            else:
                yield f"{path}.{name}"


def _signature(function):
    def bare(parameter):
        default = parameter.default
        if default is not parameter.empty and not isinstance(default, str | int | float | None):
            default = ...
        return parameter.replace(annotation=parameter.empty, default=default)

    parameters = inspect.signature(function).parameters.values()
    written = inspect.Signature([bare(each) for each in parameters if each.name != "self"])
    return str(written).replace("Ellipsis", "...")


def _command_lines(parser):
    """argparse has no public way to list what a parser takes."""
    place = 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield command.prog
                yield from _command_lines(command)
        elif not isinstance(action, argparse._HelpAction):
            place += not action.option_strings
            names = sorted(action.option_strings, key=lambda name: not name.startswith("--"))
            first, *others = names or [f"argument {place}"]
            yield f"{parser.prog} {first}: {', '.join([*others, *_facts(parser, action)])}"


def _facts(parser, action):
    yield "switch" if action.nargs == 0 else "value"
    if isinstance(action, argparse._AppendAction) or action.nargs in ("*", "+"):
        yield "repeats"
    yield from (f"choice {choice}" for choice in action.choices or ())
    if action.nargs != 0 and action.default not in (None, []):
        yield f"default {action.default}"
    if action.required:
        yield "required"
    for group in parser._mutually_exclusive_groups:
        if group.required and action is group._group_actions[0]:
            yield "required unless replaced"


def _window_parser():
    with patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        with suppress(SystemExit):
            launch.main([])
    return parse.call_args.args[0]


if __name__ == "__main__":
    lines = current()
    if faults := broken(kept(), lines):
        sys.exit("\n  ".join([PROMISE, *faults]))
    heading = f"# What scripts may rely on. After an addition, renew it with: {RENEW}"
    FILE.write_text("\n".join([heading, *lines, ""]), encoding="utf-8")
