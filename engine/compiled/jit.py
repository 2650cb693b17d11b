"""How kernels are compiled and cached."""

import hashlib
import inspect
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel_digest(package: Path, module: Path | None = None) -> str:
    """Changes with the files that hold kernels, and with those whose constants they import.

    With `module`, only the kernels that its imports lead to count.
    """
    reached, waiting = set(), [module] if module else list(package.rglob("*.py"))
    while waiting:
        if (path := waiting.pop()) not in reached:
            reached.add(path)
            waiting += _imported(package, path)
    chosen = set(package.glob("compiled/*.py"))
    for path in reached:
        if b"engine.compiled.jit" in _source(path):
            chosen |= {path, *_imported(package, path)}
    digest = hashlib.sha256(b"checked" if numba.config.BOUNDSCHECK else b"")
    for path in sorted(chosen):
        digest.update(_source(path))
    return digest.hexdigest()[:16]


def _source(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


def _imported(package: Path, path: Path) -> list[Path]:
    names = re.findall(r"^from engine\.(\S+) import", _source(path).decode(), re.MULTILINE)
    return [package / f"{name.replace('.', '/')}.py" for name in names]


@cache
def _cache_folder(module: str) -> str:
    """A folder named by the kernels' sources: numba's own check misses edits to helpers."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("fabplan") / "kernels"
    return str(Path(root) / kernel_digest(Path(__file__).parents[1], Path(module)))


class _ForgivingCache(FunctionCache):
    """A damaged cache or a full disk costs a compilation, and never the run."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise almost anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, compiled)


# Kernels allocate nothing, so they run without numba's reference counting. They are serial:
# numba's own thread pool can kill the process when two threads enter it.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    # numba picks the folder here, so the setting is put back for the host program's own kernels.
    folder = _cache_folder(inspect.getfile(function))
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        compiled._cache = _ForgivingCache(function)
    except (RuntimeError, UnicodeError):
        pass  # nowhere to write, or no way to spell the folder: compile on every start
    finally:
        numba.config.CACHE_DIR = theirs
    return compiled


def inlined(function: Function) -> Function:
    """Compile a helper that only kernels call."""
    no_wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(forceinline=True, **no_wrappers, **_OPTIONS)(function)
    # Left alone, numba compiles a helper again for every constant that it is called with.
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, keywords: template(
        tuple(map(numba.types.unliteral, args)), keywords
    )
    return compiled
