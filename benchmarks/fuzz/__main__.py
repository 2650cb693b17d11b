"""Fuzzes each parser for a CPU time, and lists what it found. Needs `pip install -e ".[fuzz]"`.

A finding is an error other than a clear refusal, a warning from arithmetic, a result that cannot
be saved, a hang, a huge allocation or the end of the process. A run goes on from the last one.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.fuzz.targets import TARGETS


def run(name: str, folder: Path, task: str) -> None:
    """Starts the worker again whenever an input ends it."""
    for part in ("corpus", "findings", "scratch", "seeds"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    if not any((folder / "seeds").iterdir()):
        for number, content in enumerate(list(TARGETS[name].seeds(folder / "scratch"))):
            (folder / "seeds" / str(number)).write_bytes(content)
    current = folder / "current"
    current.unlink(missing_ok=True)
    checked = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(folder.parent / "kernels")}
    environment = os.environ | checked | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "benchmarks.fuzz.worker", name, str(folder), task]
    with (folder / "log.txt").open("a") as log:
        while status := subprocess.run(command, stderr=log, env=environment).returncode:
            if not current.exists():
                raise SystemExit(f"The worker failed between inputs: see {log.name}")
            current.replace(folder / "findings" / f"exit{status}-{time.time_ns()}.input")
            if task == "replay":
                return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parsers", nargs="*", default=list(TARGETS), help=", ".join(TARGETS))
    parser.add_argument("--minutes", type=float, default=10, help="in all, with earlier runs")
    parser.add_argument("--folder", type=Path, default=Path("build/fuzz"))
    parser.add_argument("--replay", action="store_true", help="only read the kept inputs again")
    options = parser.parse_args()
    found = []
    for name in options.parsers:
        folder = options.folder.resolve() / name
        run(name, folder, "replay" if options.replay else str(60 * options.minutes))
        tally = json.loads((folder / "tally.json").read_text())
        findings = sorted((folder / "findings").glob("*.input"))
        print(
            f"{name:<8} {tally['seconds'] / 60:5.1f} CPU minutes {tally['inputs']:>9,} inputs"
            f" {len(list((folder / 'corpus').iterdir())):>6,} kept {len(findings):>3} findings",
            *findings,
            sep="\n  ",
            flush=True,
        )
        found += findings
    raise SystemExit(bool(found))


if __name__ == "__main__":
    main()
