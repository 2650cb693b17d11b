"""Checks in the machine code that the flow kernel runs replications side by side.

It compiles the kernel afresh, since a cached one has no assembly, and counts the floating-point
arithmetic that works on whole vectors and on single numbers. It knows x86-64 only.
"""

import re
from collections import Counter
from unittest import mock

import numba

import engine
from engine.mcs.scorer import Scorer
from engine.metamodel.flow import draws
from engine.metamodel.flow.kernel import run_flow
from engine.metamodel.flow.training import untrained

_ARITHMETIC = re.compile(
    r"^\s+v?(?:add|sub|mul|div|sqrt|min|max|round|rndscale|fn?m(?:add|sub)\d+)([ps])[sd]\s.*?%([xyz])mm",
    re.MULTILINE,
)
_BITS = {"x": 128, "y": 256, "z": 512}


def arithmetic() -> Counter[int]:
    """How many instructions there are for each width in bits. 0 stands for a single number."""
    study = engine.open_project("reference-1").study
    lots, fresh = study.mean_demand(), numba.jit(**run_flow.targetoptions)(run_flow.py_func)
    with mock.patch.object(draws, "run_flow", fresh):
        Scorer(study, untrained(study), threads=1).scores([lots], 1)
    found = _ARITHMETIC.findall(fresh.inspect_asm(fresh.signatures[0]))
    return Counter(_BITS[register] if kind == "p" else 0 for kind, register in found)


def summary() -> str:
    counts = arithmetic()
    if not counts:
        return "not x86-64"
    widest = max(counts)
    return f"{counts[widest] / counts.total():.0%} of {counts.total():,}, on {widest} bits"


if __name__ == "__main__":
    print(f"Arithmetic instructions on whole vectors: {summary()}")
