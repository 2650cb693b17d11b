"""Kills saves of a project with a metamodel and a front, and checks that no file is lost.

SIGKILL meets a third at a seeded call inside the writing, a third at a seeded byte of the new file,
and a third after a seeded time. What each left on the disk shows where it died.
"""

import argparse
import os
import resource
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random

from engine import Project, open_project, save_project
from engine.disk import write_bytes
from engine.files.project_file import format_project

SAMPLE = Path(__file__).parents[1] / "tests" / "samples" / "format-1.fabplan"
MOMENTS = (
    "before the draft was made",
    "with the draft empty",
    "with the draft partly written",
    "with the draft whole, before the rename",
    "after the rename",
)


def die(*_: object) -> None:
    os.kill(os.getpid(), signal.SIGKILL)


def watch_writing(at_each_call: Callable[[], None]) -> None:
    """Before and after every built-in call that the writing makes, and so every system call."""

    def await_writing(frame, event, _) -> None:
        if frame.f_code is write_bytes.__code__:
            sys.setprofile(lambda _, event, __: event.startswith("c_") and at_each_call())

    sys.setprofile(await_writing)


def die_at_call(number: int) -> None:
    left = iter(range(number, -1, -1))
    watch_writing(lambda: next(left) or die())


def die_at_byte(number: int) -> None:
    signal.signal(signal.SIGXFSZ, die)
    resource.setrlimit(resource.RLIMIT_FSIZE, (number, number))


def killed_save(project: Project, path: Path, arm: Callable[[], None], wait: float | None) -> bool:
    """Whether the child was killed before its save had returned."""
    if not (child := os.fork()):
        try:
            arm()
            save_project(project, path)
        except BaseException:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    if wait is not None:
        time.sleep(wait)
        os.kill(child, signal.SIGKILL)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert status in (0, -signal.SIGKILL), "a save failed"
    return bool(status)


def size_up(project: Project, path: Path) -> tuple[int, float]:
    """The calls in the writing, and the seconds of a whole save."""
    began = time.perf_counter()
    save_project(project, path)
    seconds, calls = time.perf_counter() - began, []
    watch_writing(lambda: calls.append(0))
    save_project(project, path)
    sys.setprofile(None)
    return len(calls), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--folder", help="on the disk that is to be tried")
    options = parser.parse_args()
    draw, sample = Random(options.seed), open_project(SAMPLE)
    versions = {}
    for name in ("even weeks", "odd weeks"):
        project = replace(sample, study=sample.study.model_copy(update={"name": name}))
        versions[format_project(project)] = project

    moments, lost, most_drafts = Counter[str](), 0, 0
    with tempfile.TemporaryDirectory(" 工場", dir=options.folder) as folder:
        path = Path(folder) / "week 12.fabplan"
        for content, project in versions.items():
            calls, seconds = size_up(project, path)
            opened = open_project(path)
            assert (path.read_bytes(), opened, opened.lost) == (content, project, ())
        while moments.total() < options.kills:
            old, before = path.read_bytes(), set(Path(folder).iterdir())
            new = next(content for content in versions if content != old)
            arm, wait = (
                (partial(die_at_call, draw.randrange(calls)), None),
                (partial(die_at_byte, draw.randrange(len(new))), None),
                (lambda: None, seconds * draw.uniform(0.5, 1.5)),
            )[moments.total() % 3]
            if not killed_save(versions[new], path, arm, wait):
                continue
            drafts = set(Path(folder).iterdir()) - {path}
            most_drafts = max(most_drafts, len(drafts))
            sizes = [draft.stat().st_size for draft in drafts - before]
            now = path.read_bytes() if path.exists() else b""
            reached = 1 + (sizes[0] > 0) + (sizes[0] == len(new)) if sizes else 4 * (now == new)
            moments[MOMENTS[reached]] += 1
            if now not in (old, new):
                lost += 1
                path.write_bytes(old)
        save_project(project, path)
        left = len(list(Path(folder).iterdir())) - 1

    for moment in MOMENTS:
        print(f"{moments[moment]:>4} killed {moment}")
    print(f"{lost:>4} of {moments.total()} files lost")
    print(f"{most_drafts:>4} drafts lay there at most, and {left} after the next save")
    raise SystemExit(bool(lost or left))


if __name__ == "__main__":
    main()
