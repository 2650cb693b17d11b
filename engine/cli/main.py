"""The entry point of `fabplan-cli`: runs one command, and turns its outcome into an exit status."""

import io
import json
import logging
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from engine.cli.answer import BAD_INPUT, INTERRUPTED, OUT_OF_MEMORY, PIPE_CLOSED, Answer
from engine.cli.parser import PROGRAM, build_parser
from engine.des.cluster_error import ClusterError
from engine.errors import Cancelled, InputError


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A name that the terminal cannot show must not cost the result.
            stream.reconfigure(errors="backslashreplace")
    options = build_parser().parse_args(argv)
    try:
        with _logged_cautions() as logged:
            answer = _run(options)
        _show(answer, logged, options.json)
    except ClusterError as error:
        print(f"{PROGRAM}: {error}", file=sys.stderr)
        return BAD_INPUT
    except InputError as error:
        file = error.file or getattr(options, "file", None)
        print(f"{PROGRAM}: {error.in_file(file) if file else error}", file=sys.stderr)
        return BAD_INPUT
    except MemoryError:
        print(f"{PROGRAM}: out of memory; try fewer --threads or a longer step", file=sys.stderr)
        return OUT_OF_MEMORY
    except (Cancelled, KeyboardInterrupt):
        print("Cancelled.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    return 0


def _run(options: Namespace) -> Answer:
    """The engine is loaded only now, so that help and usage errors come at once."""
    from engine.cli.console import Console

    command = import_module(f"engine.cli.commands.{options.command.replace('-', '_')}")
    console = Console(options.quiet)
    if (address := getattr(options, "scheduler", None)) is None:
        return command.run(options, console)
    from engine.cli.scheduler import on_scheduler

    with on_scheduler(address):
        return command.run(options, console)


@contextmanager
def _logged_cautions() -> Iterator[list[str]]:
    """What the engine has put on standard error itself, such as the lost parts of a project."""
    cautions: list[str] = []

    def note(record: logging.LogRecord) -> bool:
        cautions.append(record.getMessage().removeprefix("Caution: "))
        return True

    logger = logging.getLogger("engine")
    logger.addFilter(note)
    try:
        yield cautions
    finally:
        logger.removeFilter(note)


def _show(answer: Answer, logged: list[str], as_json: bool) -> None:
    if as_json:
        fields = {**answer.fields, "cautions": [*logged, *answer.cautions]}
        print(json.dumps(fields, indent=2, allow_nan=False), flush=True)
    else:
        print("\n\n".join(answer.paragraphs), flush=True)
    # On standard error they are seen even where the result goes to a file or a program.
    for caution in answer.cautions:
        print(f"Caution: {caution}", file=sys.stderr)
