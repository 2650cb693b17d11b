"""Refuses a study's text that is past a limit, before the slow TOML parser is given it."""

import re

import numpy as np

from engine.disk import size_limit
from engine.errors import Fault, InputError
from engine.limits import MOST_VALUES

MOST_STUDY_BYTES = 64 * 2**20
MOST_NESTING = 32
MOST_DIGITS = 1_000

# Each runs to the end of its line or of the file if it is not closed, so none is tried twice.
_TEXT_OR_COMMENT = re.compile(
    r'"""[^"\\]*+(?:(?:\\.|"(?!""))[^"\\]*+)*+"{0,5}'
    r"|'''[^']*+(?:'(?!'')[^']*+)*+'{0,5}"
    r'|"[^"\\\n]*+(?:\\[^\n][^"\\\n]*+)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
# The parser's time and memory grow with the square of a key's parts.
_LONG_KEY = re.compile(rf"\.(?:[^.=,\n]*+\.){{{MOST_NESTING - 1}}}")
_LONG_NUMBER = re.compile(rf"(?<![0-9_])[0-9_]{{{MOST_DIGITS + 1}}}")


def check_length(content: bytes) -> None:
    if len(content) > MOST_STUDY_BYTES:
        raise InputError(f"is larger than {size_limit(MOST_STUDY_BYTES)} for a study")


def check_bounds(text: str) -> None:
    # No value takes more than these to write, even with a few inside its text.
    most_of = {",": 1, "=": 1, "[": 2, "{": 1, "#": 1, "\n": 2, '"': 4, "'": 4}
    if any(text.count(mark) > most * MOST_VALUES for mark, most in most_of.items()):
        raise InputError(f"holds more than the limit of {MOST_VALUES:,} values for a study")
    bare = _TEXT_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    too_deep = f"lists or tables are nested too deeply; the limit is {MOST_NESTING}"
    if found := _LONG_KEY.search(bare):
        raise _at(bare, found.start(), too_deep)
    if found := _LONG_NUMBER.search(bare):
        raise _at(bare, found.start(), "a number has far too many digits")
    marks = np.frombuffer(bare.encode("ascii", "replace"), np.uint8)
    opens, closes = (
        (marks == ord("[")) | (marks == ord("{")),
        (marks == ord("]")) | (marks == ord("}")),
    )
    places = np.flatnonzero(opens | closes)
    depths = np.where(opens[places], np.int8(1), np.int8(-1)).cumsum(dtype=np.int32)
    if (deep := depths > MOST_NESTING).any():
        raise _at(bare, int(places[deep.argmax()]), too_deep)


def _at(text: str, place: int, cause: str) -> InputError:
    line = text.count("\n", 0, place) + 1
    return InputError([Fault(f"line {line}", cause)])
