"""Changes to a file that keep its outer form sound, so that they reach the checks behind it."""

import copy
import datetime as dt
import io
import json
import math
import re
import tomllib
import zipfile
from collections.abc import Callable, Iterator
from random import Random
from typing import Any

import tomli_w

Scramble = Callable[[bytes], bytes]
"""The fuzzing engine's own change to bytes, which knows what the code compares them with."""

NUMBERS = (
    *(0, 1, -1, 2, 3, 31, 32, 33, 255, 1000, 10**5, 10**6, 10**9, 2**31, 2**63, 10**30, 10**400),
    *(0.0, 0.5, 0.999999999, -0.5, 5e-324, 1e-300, 1e-30, 1e-9, 1e-3, 1e12, 1e30, 1e39, 1e308),
    *(-1e30, math.nan, math.inf, -math.inf),
)
WORDS = (
    *("", " ", "auto", "none", "total", "Total", "n/a", "-", "#DIV/0!", "=1+1", "TRUE", "yes"),
    *(
        "\0",
        "\n",
        '"',
        "'",
        ",",
        ";",
        "\t",
        "<",
        "&",
        "%",
        "{}",
        "../x",
        "工場",
        "ß",
        "İ",
        "²",
        "٣",
    ),
    *("1,5", "1.234,5", "1,234", "(5)", "5%", "1e999", "1e-999", "9" * 30, "9" * 5000, "x" * 5000),
    *(piece * 10_000 + "!" for piece in ("-", "(", "1", "1,", "a ", "jan ", "<", "<a ")),
    *("0001-01-01", "9999-12-31", "9999-12-31 23:59:59", "2027-02-30", "01/02/03", "1900-01-00"),
    *("2027-W53", "2027-Q5", "Jan 27", "2027-01-04T06:00+23:59", "24:00", "25:61:61", "1:30"),
    *("PT1H", "P9999999999D", "3 days", "1h 30m", "1-3", "Mon-Fri", "2958466", "60", "1.5 min"),
)
_OTHERS = (True, None, [], {}, [[]], dt.date.min, dt.date.max, dt.datetime.max, dt.time(6, 30))
_DULL_MEMBERS = re.compile("theme|docProps|manifest|study")  # a study has a fuzzer of its own
_FIGURE = re.compile(r"-?\d+(?:\.\d+)?")
_XML_PIECES = (
    re.compile(r'(?<==")[^"]*(?=")'),
    re.compile(r"(?<=>)[^<]+(?=<)"),
    re.compile(r"<((?:\w+:)?(?:c|row|Cell|Row|si|table-cell|table-row))[ >].*?</\1>"),
)


def mutated(content: bytes, draw: Random, scramble: Scramble, name: str = "") -> bytes:
    if draw.random() < 0.1:
        return scramble(content)
    try:
        if content.startswith(b"PK"):
            return _in_zip(content, draw, scramble)
        text = content.decode()
        if name.endswith(".toml"):
            return tomli_w.dumps(_in_tree(tomllib.loads(text), draw)).encode()
        if name.endswith(".json"):
            return json.dumps(_in_tree(json.loads(text), draw)).encode()
        change = _in_markup if text.startswith("<") else _in_cells
        return change(text, draw).encode()
    except Exception:  # The form is broken already, or cannot hold the new value.
        return scramble(content)


def zipped(members: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()


def unzipped(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _in_zip(content: bytes, draw: Random, scramble: Scramble) -> bytes:
    members = unzipped(content)
    weights = [0.1 if _DULL_MEMBERS.search(name) else 1 for name in members]
    name = draw.choices(list(members), weights)[0]
    if (chance := draw.random()) < 0.02:
        del members[name]
    elif chance < 0.04:
        members[name] = draw.choice(list(members.values()))
    else:
        members[name] = mutated(members[name], draw, scramble, name)
    return zipped(members)


def _slots(tree: Any, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    for key in range(len(tree)) if isinstance(tree, list) else tree:
        here = f"{path}.{key if isinstance(key, str) else ''}"
        yield here, tree, key
        if isinstance(tree[key], list | dict):
            yield from _slots(tree[key], here)


def _in_tree(tree: Any, draw: Random) -> Any:
    """Each key is as likely as any other, however long the lists under it are."""
    by_path: dict[str, list[tuple[Any, Any]]] = {}
    for path, holder, key in _slots(tree):
        by_path.setdefault(path, []).append((holder, key))
    kinds = list(by_path.values())
    alike = draw.choice(kinds)
    holder, key = draw.choice(alike)
    other, other_key = draw.choice(draw.choice((alike, draw.choice(kinds))))
    old, chance = holder[key], draw.random()
    if chance < 0.1:
        del holder[key]
    elif chance < 0.2:
        holder[key] = copy.deepcopy(other[other_key])
    elif chance < 0.25 and isinstance(holder, dict):
        holder[str(other_key)] = copy.deepcopy(other[other_key])
    elif chance < 0.32:
        holder[key] = copy.deepcopy(draw.choice((*_OTHERS, [old], *NUMBERS[:3], *WORDS[:3])))
    elif isinstance(old, list):
        lengths = (0, 1, len(old) - 1, len(old) + 1, 2 * len(old), 40)
        holder[key] = [copy.deepcopy(old[at % len(old)]) for at in range(draw.choice(lengths))]
    elif isinstance(old, int | float):
        new = draw.choice(NUMBERS) if chance < 0.75 else old * draw.choice((-1, 0.1, 2, 10, 1000))
        for each, its_key in alike if draw.random() < 0.2 else [(holder, key)]:
            each[its_key] = new
    else:
        holder[key] = _other_text(str(old), draw)
    return tree


def _other_text(old: str, draw: Random) -> str:
    figures, chance = list(_FIGURE.finditer(old)), draw.random()
    if figures and chance < 0.5:
        found = draw.choice(figures)
        return f"{old[: found.start()]}{draw.choice(NUMBERS)}{old[found.end() :]}"
    word = str(draw.choice(WORDS if chance < 0.9 else NUMBERS))
    return draw.choice((word, word, word, old + word, word + old))


def _in_cells(text: str, draw: Random) -> str:
    mark = max("\t;,", key=text.count)
    rows = [line.split(mark) for line in text.split("\n")]
    down = draw.randrange(len(rows))
    row, chance = rows[down], draw.random()
    at = draw.randrange(len(row))
    if chance < 0.05:
        del rows[down : down + draw.choice((1, len(rows)))]
    elif chance < 0.12:
        rows[down:down] = [draw.choice(rows)] * draw.choice((1, 1, 2, 30))
    elif chance < 0.2:
        copies = draw.choice((0, 2))
        rows = [each[:at] + each[at : at + 1] * copies + each[at + 1 :] for each in rows]
    elif chance < 0.22:
        rows = [list(column) for column in zip(*filter(any, rows), strict=False)]
    elif chance < 0.4:
        row[at] = draw.choice(draw.choice(rows))
    elif chance < 0.55:
        new = _other_text(row[at], draw)
        for each in rows[1:]:
            each[at : at + 1] = [new] * len(each[at : at + 1])
    else:
        row[at] = _other_text(row[at], draw)
    return "\n".join(map(mark.join, rows))


def _in_markup(text: str, draw: Random) -> str:
    pattern = draw.choice(_XML_PIECES)
    pieces = list(pattern.finditer(text))
    found, other = draw.choice(pieces), draw.choice(pieces)
    if pattern is _XML_PIECES[-1]:
        new = draw.choice(("", found[0] * 2, other[0]))
    else:
        new = other[0] if draw.random() < 0.3 else _other_text(found[0], draw)
    return text[: found.start()] + new + text[found.end() :]
