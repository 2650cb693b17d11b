import os
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def test_the_package_list_matches_the_tree():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    in_tree = {
        ".".join(path.parent.relative_to(ROOT).parts)
        for top in ("engine", "planner_gui")
        for path in (ROOT / top).rglob("*.py")
    }
    assert set(settings["tool"]["setuptools"]["packages"]) == in_tree | {"fabplan_resources"}


@pytest.mark.parametrize(("ci", "status"), [("", 0), ("true", pytest.ExitCode.USAGE_ERROR)])
def test_without_qts_libraries_pytest_gives_the_readmes_advice(tmp_path, ci, status):
    (tmp_path / "PySide6.py").write_text("raise ImportError('libEGL.so.1: cannot open')")
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "pytest",
            "-n0",
            "-p",
            "no:cacheprovider",
            f"{__file__}",
            "-k",
            "tree",
        ],
        cwd=ROOT,
        env=os.environ | {"PYTHONPATH": str(tmp_path), "CI": ci},
        capture_output=True,
        text=True,
    )
    said = done.stdout + done.stderr
    assert done.returncode == status, said
    assert "libEGL.so.1" in said
    readme = (ROOT / "README.md").read_text(encoding="utf-8").splitlines()
    assert next(line for line in readme if line.startswith("sudo apt-get update")) in said
