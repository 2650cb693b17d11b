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
        # The two programs are the same bytes, and each holds all the Python code.
        (folder / "fabplan-cli").unlink()
        (folder / "fabplan-cli").symlink_to("fabplan")
    return folder


def _strip(folder: Path) -> None:
    """Stripping can break the libraries that wheels have patched, so those are left alone."""
    for pattern in ("libllvmlite.so", "libpython*.so*", "*.cpython-*.so"):
        for library in folder.rglob(pattern):
            if not library.is_symlink() and not _is_patched(library):
                subprocess.run(["strip", "--strip-unneeded", str(library)], check=True)


def _is_patched(library: Path) -> bool:
    """Whether it was pointed at the libraries that its wheel carries."""
    return b".libs" in subprocess.check_output(["readelf", "--dynamic", str(library)])


def megabytes(folder: Path) -> float:
    files = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    return sum(path.stat().st_size for path in files) / 1e6


if __name__ == "__main__":
    built = build()
    size = megabytes(built)
    print(f"Built {built.relative_to(ROOT)}: {size:.0f} MB")
    if size > MOST_MEGABYTES:
        sys.exit(f"That is over the limit of {MOST_MEGABYTES} MB.")
