"""The process that reads the inputs. It may die of one, so it keeps its place on disk."""

import gc
import importlib
import json
import os
import pkgutil
import re
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from random import Random
from types import FunctionType

from benchmarks.fuzz.targets import TARGETS, Target
from benchmarks.fuzz.verdicts import Finding, judged, set_caps
from engine import InputError

_MOST_INPUT_BYTES = 200_000
_FRESH_STARTS = 0.25
# No kernel is in these: numba cannot compile code that counts its branches.
_WATCHED = ("engine.files", "engine.tables", "engine.study")


class Worker:
    def __init__(self, target: Target, folder: Path) -> None:
        self.target, self.folder, self.scratch = target, folder, folder / "scratch"
        self._seeds = [path.read_bytes() for path in sorted((folder / "seeds").iterdir())]
        # Loading and compiling are over before any input is timed.
        for seed in self._seeds:
            with suppress(InputError):
                target.read(seed, self.scratch)
        set_caps()

    def judge(self, content: bytes) -> Finding | None:
        (self.folder / "current").write_bytes(content)
        finding = judged(lambda: self.target.read(content, self.scratch))
        (self.folder / "current").unlink()
        return finding

    def fuzz(self, until_seconds: float) -> None:
        import atheris

        _instrument(atheris.instrument_func)
        tally = self.folder / "tally.json"
        done = json.loads(tally.read_text()) if tally.exists() else {"seconds": 0, "inputs": 0}
        began = time.process_time() - done["seconds"]

        def scramble(content: bytes) -> bytes:
            return atheris.Mutate(content, len(content) + 64)

        def mutate(content: bytes, most: int, seed: int) -> bytes:
            # Most kept inputs are refused early, and a sound one leads further.
            draw = Random(seed)
            content = draw.choice(self._seeds) if draw.random() < _FRESH_STARTS else content
            return self.target.mutate(content, draw, scramble)[:most]

        def attempt(content: bytes) -> None:
            if finding := self.judge(content):
                self._keep(finding, content)
            done.update(seconds=time.process_time() - began, inputs=done["inputs"] + 1)
            if done["inputs"] % 50 == 0:
                tally.write_text(json.dumps(done))
                if done["seconds"] >= until_seconds:
                    os._exit(0)

        options = [f"-max_len={_MOST_INPUT_BYTES}", "-rss_limit_mb=0", "-mutate_depth=3"]
        options += [f"-seed={done['inputs'] + 1}", f"-artifact_prefix={self.scratch}/"]
        folders = [str(self.folder / part) for part in ("corpus", "seeds")]
        atheris.Setup([sys.argv[0], *options, *folders], attempt, custom_mutator=mutate)
        atheris.Fuzz()

    def replay(self) -> None:
        """Leaves in `findings` only those that still stand."""
        for path in sorted((self.folder / "findings").glob("*.input")):
            path.with_suffix(".txt").unlink(missing_ok=True)
            path.replace(self.folder / "corpus" / f"{path.stem}-{time.time_ns()}")
        for path in sorted((self.folder / "corpus").iterdir()):
            content = path.read_bytes()
            path.unlink()  # or an input that ends the process would do so at every start
            if finding := self.judge(content):
                self._keep(finding, content)
            path.write_bytes(content)

    def _keep(self, finding: Finding, content: bytes) -> None:
        """The shortest input of each kind."""
        path = self.folder / "findings" / f"{re.sub(r'[^A-Za-z0-9]+', '-', finding.kind)}.input"
        if not path.exists() or len(content) < path.stat().st_size:
            path.write_bytes(content)
            path.with_suffix(".txt").write_text(finding.detail, errors="backslashreplace")


def _instrument(instrument_func: Callable) -> None:
    for package in map(importlib.import_module, _WATCHED):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    folders = tuple(f"/{name.replace('.', '/')}/" for name in _WATCHED)
    for each in gc.get_objects():
        if type(each) is FunctionType and any(f in each.__code__.co_filename for f in folders):
            instrument_func(each)


if __name__ == "__main__":
    name, folder, seconds = sys.argv[1:]
    worker = Worker(TARGETS[name], Path(folder))
    worker.replay() if seconds == "replay" else worker.fuzz(float(seconds))
