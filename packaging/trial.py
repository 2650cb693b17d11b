"""Tries an installed Fabplan as a new user would: `python packaging/trial.py FOLDER`.

The folder holds `fabplan` and `fabplan-cli`. They run in an empty home, away from the checkout,
with nothing on the path. The trial needs Linux, Xvfb and xdotool.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_PATIENCE_SECONDS = 900
_LAUNCHES = 3


class Trial:
    def __init__(self, folder: Path, home: Path, display: str) -> None:
        self._folder, self._home = folder, home
        self._environment = {"HOME": str(home), "DISPLAY": display, "PATH": "", "LANG": "C.UTF-8"}

    def seconds_to_show(self) -> float:
        """From the start of the process until its window is on the screen."""
        started = time.perf_counter()
        with subprocess.Popen([self._folder / "fabplan"], **self._place()) as program:
            find = ["xdotool", "search", "--onlyvisible", "--name", "Fabplan"]
            environment = os.environ | {"DISPLAY": self._environment["DISPLAY"]}
            try:
                while subprocess.run(find, env=environment, capture_output=True).returncode:
                    if program.poll() is not None or time.perf_counter() > started + 120:
                        sys.exit("The window did not open.")
                    time.sleep(0.03)
                return time.perf_counter() - started
            finally:
                program.kill()

    def run(self, program: str, *arguments: str) -> str:
        command = [self._folder / program, *arguments]
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=_PATIENCE_SECONDS, **self._place()
        )
        if done.returncode or "Traceback" in done.stderr:
            sys.exit(f"{program} {' '.join(arguments)} failed:\n{done.stdout}{done.stderr}")
        return done.stdout

    def compiled(self) -> dict[Path, float]:
        return {path: path.stat().st_mtime for path in self._home.rglob("*.nbc")}

    def _place(self) -> dict:
        return {"cwd": self._home, "env": self._environment}


@contextmanager
def _screen() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    # Or it restarts whenever xdotool leaves, and turns away a window that connects just then.
    command.append("-noreset")
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            yield f":{server.stdout.readline().decode().strip()}"
        finally:
            server.terminate()


def try_out(folder: Path) -> None:
    with tempfile.TemporaryDirectory(prefix="a new user ") as home, _screen() as display:
        trial = Trial(folder.resolve(), Path(home), display)
        seconds = ", ".join(f"{trial.seconds_to_show():.1f}" for _ in range(_LAUNCHES))
        print(f"Seconds until the window shows: {seconds}", flush=True)
        print(trial.run("fabplan", "--self-check", "week.fabplan"), end="")

        compiled = trial.compiled()
        answer = json.loads(trial.run("fabplan-cli", "evaluate", "week.fabplan", "--json"))
        if not compiled or trial.compiled() != compiled:
            sys.exit("The kernels were not kept between runs.")
        plan = next(iter(answer["plans"]))
        for output in ("plan.xlsx", "plan.pdf"):
            trial.run("fabplan-cli", "export", "week.fabplan", "--plan", plan, "-o", output)
        trial.run("fabplan-cli", "export-workbook", "three-products", "-o", "fab.xlsx")
        trial.run("fabplan-cli", "import-workbook", "fab.xlsx", "-o", "fab.toml")
        print("fabplan-cli scored and exported the project, and compiled nothing again.")
        # The only job that loads statsmodels.
        trial.run(
            "fabplan-cli", "train", "reference-1", "--metamodel", "moments", "-o", "m.fabplan"
        )
        print("fabplan-cli trained the moment metamodel.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try_out(Path(sys.argv[1]))
