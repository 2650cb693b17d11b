"""Installs a wheel, and then the last commit by its git URL, each afresh, and tries them."""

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


def build_wheel(scratch: Path) -> Path:
    expected = copy_sources(scratch / "source")
    build = ["pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", scratch, scratch / "source"]
    subprocess.run([sys.executable, "-m", *build], check=True)
    wheel = next(scratch.glob("*.whl"))
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    if held != expected:
        sys.exit(f"The wheel lacks {sorted(expected - held)}, and adds {sorted(held - expected)}.")
    return wheel


def install_and_try(requirement: str, environment: Path) -> None:
    subprocess.run([sys.executable, "-m", "venv", environment], check=True)
    commands = environment / "bin"
    subprocess.run([commands / "pip", "install", "--quiet", requirement], check=True)
    subprocess.run([sys.executable, ROOT / "packaging" / "trial.py", commands], check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        print("From a wheel:", flush=True)
        install_and_try(str(build_wheel(scratch)), scratch / "wheel")
        print("From a git URL:", flush=True)
        install_and_try(f"git+{ROOT.as_uri()}", scratch / "git")
