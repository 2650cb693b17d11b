"""Runs a job in a forked process, to measure it alone and to cap what it may use. Linux only."""

import multiprocessing
import resource
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

Job = Callable[[], object]


class Cost(NamedTuple):
    seconds: float  # of CPU
    megabytes: float  # at the peak, above what was in use before
    error: BaseException | None = None


def cost_of(
    job: Job, prepare: Job | None = None, *, megabytes: int = 8_000, seconds: int = 600
) -> Cost:
    """`prepare` runs first, and is not measured. The caps are on what the job adds."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=_measure, args=(job, prepare, megabytes, seconds, theirs))
    child.start()
    theirs.close()
    try:
        return ours.recv()
    except EOFError:
        return Cost(seconds, megabytes, ChildProcessError("stopped at a cap, or crashed"))
    finally:
        child.join()


def _measure(job: Job, prepare: Job | None, megabytes: int, seconds: int, pipe: Connection) -> None:
    if prepare:
        prepare()
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    before, began, error = _status("VmRSS"), _cpu_seconds(), None
    space, cpu = int((_status("VmSize") + megabytes) * 2**20), int(began) + 1 + seconds
    resource.setrlimit(resource.RLIMIT_AS, (space, space))
    resource.setrlimit(resource.RLIMIT_CPU, (cpu, cpu))
    try:
        job()
    except Exception as raised:
        error = raised
    pipe.send(Cost(_cpu_seconds() - began, _status("VmHWM") - before, error))


def _cpu_seconds() -> float:
    """Under a cap on CPU time, `process_time` moves only with the kernel's ticks."""
    usage = resource.getrusage(resource.RUSAGE_SELF)
    return usage.ru_utime + usage.ru_stime


def _status(field: str) -> float:
    """In megabytes."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024
