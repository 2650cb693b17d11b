"""Names in cells: matched forgivingly, and kept exactly."""

import json
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress

_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|sum|summe|gesamt|average)\b|.*\btotals?\W*$", re.I)
_WORDS = "total|sum|gesamt|average|avg|mean|median|count|all|overall"
_SUMMARY = re.compile(rf"\W*({_WORDS})\W*\d*", re.I)
_TOTAL_WORD = re.compile(rf"(?<!\\)(?<!\\u...)(?={_WORDS}).", re.I)
_NOTHING = re.compile(r"\W*|#.*|n/?a|nan|null|none|\*.*|(notes?|source)\b.*", re.I)


def folded(name: str) -> str:
    """The same for names that differ only in case or spaces."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())


def bare(words: str) -> str:
    """The same for words that differ in punctuation too."""
    return re.sub(r"[\W_]+", "", words.casefold())


def is_total(text: str) -> bool:
    return bool(_TOTAL.match(text))


def quoted(name: str) -> str:
    """A name that would be trimmed, or taken for a total or a note, goes in double quotes."""
    plain = name == " ".join(name.split()) and name.isprintable() and name[0] not in "\"'"
    summary = is_total(name) or _SUMMARY.fullmatch(name)
    if plain and not summary and not _NOTHING.fullmatch(name) and "_x" not in name:
        return name
    text = json.dumps(name).replace("  ", " \\u0020").replace("_x", "\\u005fx")
    # Quotes alone do not keep a row that starts "Total" from being skipped.
    return _TOTAL_WORD.sub(lambda found: f"\\u{ord(found[0]):04x}", text) if summary else text


def unquoted(text: str) -> str:
    if len(text) > 2 and text[0] == text[-1] == '"':
        with suppress(ValueError):
            return str(json.loads(text))
    return text


class Names:
    """Finds a name as it is spelt, or else the only one that differs just in case or spaces."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.positions: dict[str, int] = {}
        self._alike: dict[str, list[str]] = {}
        self._bare: dict[str, str] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> None:
        self.positions[name] = len(self.positions)
        self._alike.setdefault(folded(name), []).append(name)
        self._bare.setdefault(bare(name), name)

    def nearly(self, name: str) -> str | None:
        """One that differs at most in case, spaces and punctuation."""
        return self._bare.get(bare(name))

    def find(self, name: str) -> str | None:
        if name in self.positions:
            return name
        alike = self._alike.get(folded(name), ())
        return alike[0] if len(alike) == 1 else None
