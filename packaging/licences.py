"""The licences of all that a bundle holds, as one text."""

import ast
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import Distribution, distribution, packages_distributions
from pathlib import Path

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_COMMON = Path("/usr/share/common-licenses")
_PREFACE = """Third-party software in Fabplan

Qt and PySide6 are used under the GNU Lesser General Public License, version 3
(https://www.gnu.org/licenses/lgpl-3.0.html). They are separate, unmodified libraries in this
folder, which you may replace with your own builds. Their source is at https://code.qt.io.
"""


def notices(work: Path) -> str:
    """`work` is PyInstaller's folder, whose lists say what was collected."""
    collected = [*_entries(work / "PYZ-00.toc"), *_entries(work / "COLLECT-00.toc")]
    owners = packages_distributions()
    tops = {re.split(r"[./\\]", name)[0] for name, _ in collected}
    names = {owner for top in tops for owner in owners.get(top, ())} - {"fabplan"}
    python = Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt")
    sections = {f"Python {sys.version.split()[0]}": _joined(python)}
    for each in map(distribution, sorted({*names, "pyinstaller"}, key=str.casefold)):
        sections[f"{each.name} {each.version}"] = _of_package(each)
    sections |= _of_system([source for _, source in collected])
    rule = "=" * 78
    return "\n".join([_PREFACE, *(f"{rule}\n{k}\n{rule}\n{v}\n" for k, v in sections.items())])


def _entries(toc: Path) -> Iterator[tuple[str, str]]:
    for name, source, _ in ast.literal_eval(toc.read_text(encoding="utf-8"))[-1]:
        yield name, source or ""


def _of_package(package: Distribution) -> str:
    texts = [
        Path(str(file.locate()))
        for file in package.files or ()
        if _LICENCE_FILE.search(file.name) and file.suffix not in (".py", ".pyc")
    ]
    about = package.metadata
    stated = about.get("License-Expression") or about.get("License")
    listed = [c for c in about.get_all("Classifier", ()) if c.startswith("License")]
    if not (text := _joined(texts) or stated or "\n".join(listed)):
        sys.exit(f"{package.name} states no licence, so it cannot be shipped.")
    return text


def _of_system(sources: list[str]) -> dict[str, str]:
    """Debian's copyright files for the system libraries that were copied in."""
    libraries = [Path(each).name for each in sources if each.startswith(("/lib", "/usr/lib"))]
    if not libraries:
        return {}
    if not shutil.which("dpkg"):
        return {"System libraries, under their own licences": "\n".join(sorted(libraries))}
    query = ["dpkg", "--search", *(f"*/{name}" for name in libraries)]
    found = subprocess.run(query, capture_output=True, text=True, check=False).stdout
    packages = sorted({re.split("[:,]", line)[0] for line in found.splitlines()})
    files = {name: Path("/usr/share/doc", name, "copyright") for name in packages}
    files |= {
        name: _COMMON / name for name in ("Apache-2.0", "GPL-2", "GPL-3", "LGPL-2.1", "LGPL-3")
    }
    return {name: _joined([file]) or "See this Debian package." for name, file in files.items()}


def _joined(paths: list[Path] | tuple[Path, ...]) -> str:
    present = [path for path in paths if path.is_file()]
    return "\n\n".join(path.read_text(encoding="utf-8", errors="replace") for path in present)
