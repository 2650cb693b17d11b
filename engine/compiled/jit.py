"""How kernels are compiled and cached."""

import hashlib
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel_digest(package: Path) -> str:
    """Changes with the files that hold kernels, and with those whose constants they import."""
    sources = {path: path.read_bytes() for path in package.rglob("*.py")}
    chosen = {path for path in sources if path.parent.name == "compiled"}
    for path, source in sources.items():
        if b"engine.compiled.jit" in source:
            imported = re.findall(r"^from engine\.(\S+) import", source.decode(), re.MULTILINE)
            chosen |= {path, *(package / f"{name.replace('.', '/')}.py" for name in imported)}
    digest = hashlib.sha256(b"checked" if numba.config.BOUNDSCHECK else b"")
    for path in sorted(chosen & sources.keys()):
        digest.update(sources[path])
    return digest.hexdigest()[:16]


def _cache_folder() -> Path:
    """A folder named by the kernels' sources: numba's own check misses edits to helpers."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_path("fabplan") / "kernels"
    return Path(root) / kernel_digest(Path(__file__).parents[1])


_CACHE_FOLDER = str(_cache_folder())
# Kernels allocate nothing, so they run without numba's reference counting. They are serial:
# numba's own thread pool can kill the process when two threads enter it.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    # numba picks the folder here, so the setting is put back for the host program's own kernels.
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE_FOLDER
    try:
        compiled.enable_caching()
    except RuntimeError:
        pass  # nowhere to write: compile on every start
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
