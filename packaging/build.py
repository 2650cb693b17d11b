"""Builds the application for this system into dist/: `python packaging/build.py`.

It needs `pip install -e ".[bundle]"` first.
"""

import shutil
import subprocess
import sys
from pathlib import Path

from licences import notices

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
MOST_MEGABYTES = 500


def build() -> Path:
    command = ["PyInstaller", "--noconfirm", "--log-level", "WARN", str(HERE / "fabplan.spec")]
    subprocess.run([sys.executable, "-m", *command], cwd=ROOT, check=True)
    folder = ROOT / "dist" / "fabplan"
    licences = folder / "THIRD-PARTY-LICENCES.txt"
    licences.write_text(notices(ROOT / "build" / "fabplan"), encoding="utf-8")
    if sys.platform == "darwin":
        # Beside the application, since a file added to it would break its signature.
        shutil.copy(licences, ROOT / "dist")
        return ROOT / "dist" / "Fabplan.app"
    shutil.copytree(
        HERE / ("windows" if sys.platform == "win32" else "linux"), folder, dirs_exist_ok=True
    )
    if sys.platform == "linux":
        shutil.copy(ROOT / "resources" / "icons" / "fabplan.svg", folder)
        _strip(folder)
    return folder


def _strip(folder: Path) -> None:
    """Only these two: stripping the libraries that wheels have patched can break them."""
    for pattern in ("libllvmlite.so", "libpython*.so*"):
        for library in folder.rglob(pattern):
            if not library.is_symlink():
                subprocess.run(["strip", "--strip-unneeded", str(library)], check=True)


def megabytes(folder: Path) -> float:
    files = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    return sum(path.stat().st_size for path in files) / 1e6


if __name__ == "__main__":
    built = build()
    size = megabytes(built)
    print(f"Built {built.relative_to(ROOT)}: {size:.0f} MB")
    if size > MOST_MEGABYTES:
        sys.exit(f"That is over the limit of {MOST_MEGABYTES} MB.")
