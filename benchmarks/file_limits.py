"""How quickly a file past each limit is refused, in a process capped at 2 GB more and 20 CPU s."""

import gzip
import os
import resource
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import psutil

from engine import InputError, open_project
from engine.archive import pack
from engine.tables.reader import read_table
from tests.tables import vast
from tests.tables.samples import LOG

MOST_BYTES, MOST_SECONDS = 2 * 2**30, 20
MB = 2**20
SAMPLE = Path(__file__).parents[1] / "tests" / "samples" / "format-1.fabplan"


def opening(path: Path) -> None:
    if lost := open_project(path).lost:
        raise InputError(lost[0])


def reading(path: Path) -> None:
    read_table(path, LOG)


def project_with(member: str, content: bytes) -> bytes:
    return pack(vast.members(SAMPLE.read_bytes()) | {member: content})


CASES: dict[str, tuple[Callable[[Path], None], Callable[[], bytes]]] = {
    "a file of 257 MB": (opening, lambda: bytes(257 * MB)),
    "a study of 65 MB": (opening, lambda: b"#" * 65 * MB),
    "a study of 6 million values": (opening, lambda: b"a = [" + b"1," * 6_000_000),
    "lists nested a million deep": (opening, lambda: b"a = " + b"[" * 10**6),
    "a key of a million parts": (opening, lambda: b"a" + b".a" * 10**6 + b" = 1"),
    "a number of a million digits": (opening, lambda: b"a = " + b"1" * 10**6),
    "a zip of 20,000 files": (opening, lambda: pack({str(n): b"" for n in range(20_000)})),
    "a part of 129 MB": (opening, lambda: project_with("front.json", bytes(129 * MB))),
    "a part of 11 million values": (opening, lambda: project_with("front.json", b"0," * 11 * MB)),
    "a gzip of 257 MB": (reading, lambda: gzip.compress(bytes(MB)) * 257),
    "11 million rows": (reading, lambda: b"lot\n" * 11_000_000),
    "50 million cells": (reading, lambda: (b"lot" + b",1" * 49 + b"\n") * 10**6),
    "a row of 100 MB": (reading, lambda: b"lot," * 25 * MB),
    "20,000 columns": (reading, lambda: (b"lot," * 20_000 + b"\n") * 100),
    "a page of 10 million merged cells": (reading, lambda: vast.merged_page(1000)),
    **{name: (reading, make) for name, (make, _) in vast.WORKBOOKS.items()},
}


def in_child(work: Callable[[], object]) -> int:
    if not (child := os.fork()):
        status = 1
        try:
            work()
            status = 0
        finally:
            os._exit(status)
    return os.waitpid(child, 0)[1]


def refuse(name: str, read: Callable[[Path], None], path: Path) -> None:
    cap = psutil.Process().memory_info().vms + MOST_BYTES
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
    before, began = psutil.Process().memory_info().rss, time.process_time()
    try:
        read(path)
    except InputError as error:
        seconds = time.process_time() - began
        grown = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 - before) / MB
        print(f"{name:<44}{seconds:5.2f} CPU s {grown:4.0f} MB  {error.faults[0]}", flush=True)
    else:
        raise AssertionError


def main() -> None:
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "vast"
        path.write_bytes(vast.xlsx('<row><c t="inlineStr"><is><t>lot</t></is></c></row>'))
        opening(SAMPLE), reading(path)  # loads the modules
        for name, (read, make) in CASES.items():
            assert not in_child(lambda: path.write_bytes(make()))  # noqa: B023
            if in_child(lambda: refuse(name, read, path)):  # noqa: B023
                failures += 1
                print(f"{name:<44}NOT REFUSED within the caps", flush=True)
    raise SystemExit(bool(failures))


if __name__ == "__main__":
    main()
