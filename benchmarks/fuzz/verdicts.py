"""Runs one input under caps on time and memory, and says what was wrong with the outcome."""

import re
import resource
import signal
import time
import traceback
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from engine.errors import InputError

MOST_SECONDS = 10
MOST_BYTES = 4 * 2**30
_MOST_GROWTH_KB = 2**20
_MOST_CHARACTERS = 100_000

# What is wrong with a file as a whole has no place in it.
_OF_THE_WHOLE = re.compile(
    "|".join(
        (
            r"and [\d,]+ more|there are more faults|the file is empty",
            r"is not a (text file|Fabplan project)",
            r"is (cut short|damaged|neither text|an archive|a web page|a damaged|protected)",
            r"is (a picture|a PDF|in an old code page)|spans |unpacks |was saved by a newer",
            r"has no |holds (no|more than)|is a binary workbook|has a date or a time of",
        )
    )
)
_PLACE = re.compile(r"\b(rows?|columns?|header|sheet)\b|periods' numbers|\" and \"")
_PYTHONS_WORDS = re.compile(
    r"object (is|has) n|Input should|not supported between|math domain|invalid literal"
    r"|could not convert|cannot convert|division by zero|out of range|codec can't|Exceeds the limit"
)


class Finding(NamedTuple):
    kind: str
    """Equal for inputs that meet the same fault."""
    detail: str


class _Hang(BaseException):
    pass


def set_caps() -> None:
    def stop(*_: object) -> None:
        raise _Hang

    signal.signal(signal.SIGPROF, stop)
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def judged(read: Callable[[], object]) -> Finding | None:
    # Compiled code hears no signal of Python's, so there the system ends the process.
    fatal = int(time.process_time()) + 6 * MOST_SECONDS
    resource.setrlimit(resource.RLIMIT_CPU, (fatal, resource.RLIM_INFINITY))
    before = _peak_kb()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
            try:
                read()
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
    except InputError as error:
        if finding := _unclear(error):
            return finding
    except BaseException as error:
        frames = traceback.extract_tb(error.__traceback__)
        last = ([each for each in frames if "/engine/" in each.filename] or frames)[-1]
        kind = f"{type(error).__name__} in {Path(last.filename).stem} {last.name}"
        return Finding(kind, traceback.format_exc()[-6000:])
    if _peak_kb() - before > _MOST_GROWTH_KB:
        return Finding("huge allocation", f"{_peak_kb() // 1024:,} MB")
    return None


def _unclear(error: InputError) -> Finding | None:
    text = str(error)
    if not error.file:
        return Finding(f"no file named: {_gist(text)}", text)
    if len(text) > _MOST_CHARACTERS + 1000 * len(error.faults) or re.search(
        "[\ud800-\udfff]", text
    ):
        return Finding("unprintable message", ascii(text[:2000]))
    for fault in error.faults:
        if not (fault.place or _PLACE.search(fault.cause) or _OF_THE_WHOLE.match(fault.cause)):
            return Finding(f"no place named: {_gist(fault.cause)}", text)
        if found := _PYTHONS_WORDS.search(fault.cause):
            return Finding(f"Python's words: {found[0]}", text)
    return None


def _gist(text: str) -> str:
    return " ".join(re.findall("[a-z]+", re.sub(r'(?s)".*', "", text))[:5])


def _peak_kb() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
