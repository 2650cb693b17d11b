"""Builds a wheel, checks it against the tree, and runs the README's job from it."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = {"engine": "engine", "planner_gui": "planner_gui", "resources": "fabplan_resources"}


def copy_sources(copy: Path) -> set[str]:
    """Copy what a build needs, free of older builds. Gives the names that the wheel should hold."""
    expected = set()
    for folder, package in PACKAGES.items():
        top = shutil.copytree(ROOT / folder, copy / folder, ignore=lambda *_: ["__pycache__"])
        files = (path.relative_to(top) for path in top.rglob("*") if path.is_file())
        expected |= {f"{package}/{path.as_posix()}" for path in files}
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    return expected


def check(scratch: Path) -> None:
    expected = copy_sources(scratch / "source")
    build = ["pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", scratch, scratch / "source"]
    subprocess.run([sys.executable, "-m", *build], check=True)
    with zipfile.ZipFile(next(scratch.glob("*.whl"))) as wheel:
        held = {name for name in wheel.namelist() if ".dist-info/" not in name}
        wheel.extractall(scratch / "site")
    if held != expected:
        sys.exit(f"The wheel lacks {sorted(expected - held)}, and adds {sorted(held - expected)}.")

    job = re.findall(r"/fabplan-cli (.*)", (ROOT / "README.md").read_text(encoding="utf-8"))[0]
    subprocess.run(
        [sys.executable, "-m", "engine.cli", *shlex.split(job), "--quiet"],
        cwd=scratch,
        env=os.environ | {"PYTHONPATH": str(scratch / "site")},
        stdout=subprocess.DEVNULL,
        check=True,
    )
    print(f"The wheel holds all {len(held)} files, and runs: fabplan-cli {job}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        check(Path(scratch))
