"""The study as a TOML file."""

import re
import tomllib
from typing import Any

from engine.disk import FilePath, read_bytes, write_bytes
from engine.errors import Fault, InputError
from engine.files.text import decode
from engine.files.toml_bounds import check_bounds, check_length
from engine.files.toml_layout import lay_out
from engine.study import Study
from engine.study.fields import shown
from engine.tables.faults import shortened

_POSITION = re.compile(r"(.*) \(at (?:line (\d+), column (\d+)|end of document)\)", re.DOTALL)
_HINTS = (
    (r"[“”‘’„]", 'use straight quotes, "like this"'),
    (r"[\u00a0\u200b\u202f\ufeff]", "the line holds an invisible character; type it again"),
    (r"=\s*-?\d+,\d", "write numbers like 1234.5, with a decimal point and no commas"),
    (r"=\s*(?!true|false)[^\W\d]", "text needs quotes around it"),
)


def read_study(path: FilePath) -> Study:
    """Read a study file. Raises `InputError` with every fault found."""
    content = read_bytes(path)
    try:
        return parse_study(content)
    except InputError as error:
        raise error.in_file(path) from None


def write_study(study: Study, path: FilePath) -> None:
    """Write a study file, as UTF-8. An old file is replaced whole or not at all."""
    write_bytes(format_study(study), path)


def parse_study(content: bytes) -> Study:
    check_length(content)
    check_bounds(text := decode(content))
    try:
        return Study.from_dict(_tables(text))
    except InputError as error:
        raise InputError(map(shortened, error.faults)) from None


def format_study(study: Study) -> bytes:
    tables = study.to_dict()
    for station in tables["station"]:
        if station["batch"] == [1, 1]:
            del station["batch"]
    check_length(content := lay_out(tables).encode())  # or it could not be opened again
    return content


def _tables(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError([_syntax_fault(str(error), text)]) from None


def _syntax_fault(message: str, text: str) -> Fault:
    """Before Python 3.14, the parser gives the position only as part of its message."""
    found = _POSITION.fullmatch(message)
    if not found:
        return Fault("", f"is not valid TOML: {message}")
    complaint, row, column = found.groups()
    cause = f"is not valid TOML: {complaint[0].lower()}{complaint[1:]}"
    if row is None:
        last = text.rstrip().count("\n") + 1
        return Fault(f"line {last}", f"{cause} at the end of the file")
    line = text.split("\n")[int(row) - 1].strip(" \t")
    hint = next((f"; {hint}" for sign, hint in _HINTS if re.search(sign, line)), "")
    quoted = f" in {shown(line)}" if line and line.isprintable() else ""
    return Fault(f"line {row}, column {column}", f"{cause}{quoted}{hint}")
