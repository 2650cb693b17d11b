"""The numbers inside a sentence, rewritten for the region. Names and quotations are spared."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, Protocol
from weakref import WeakSet

from planner_gui.regional import region

_QUOTED = r'"[^"\n]*"|“[^”\n]*”|`[^`\n]*`|(?<!\w)\'[^\'\n]*\'(?!\w)'
_NAMED = (
    r"\b(?i:station|product|plan|component|calendar|scenario|lot|setup|sheet|column|version)"
    r" [0-9][0-9.,]*[0-9]"
)
# It stands alone: it is no part of a word, a path, an address, a date or a list such as 1,2,3.
_NUMBER = (
    r"(?<![\w.,:/\\#%$])(?<!\w-)(?P<sign>[+-]?)(?P<currency>\$?)"
    r"(?P<figure>(?:[1-9][0-9]{0,2}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]+)?(?:e[+-]?[0-9]+)?)"
    r"(?P<percent>%?)(?![\w/\\%]|[.,:-]\w)"
)
_COULD_CHANGE = re.compile(r"[0-9][.,][0-9]|[0-9]%|\$[0-9]")


class _Localised(str):
    """Passes through `localised` a second time unchanged."""


class _HasTables(Protocol):
    @property
    def tables(self) -> Mapping[str, Any]: ...


_documents: WeakSet[_HasTables] = WeakSet()


def spare_names_of(document: _HasTables) -> None:
    """While it is open, its names are left alone even where a sentence does not quote them."""
    _documents.add(document)


def localised(text: str) -> str:
    """Text whose numbers are written as in the files. Do it once: 1,234 and 1.234 swap."""
    if region().is_neutral or isinstance(text, _Localised) or not _COULD_CHANGE.search(text):
        return text
    names = {name for name in _names() if name in text and _COULD_CHANGE.search(name)}
    spared = [rf"(?<!\w){re.escape(n)}(?![.,]?\w)" for n in sorted(names, key=len, reverse=True)]
    return _Localised(re.sub("|".join([_QUOTED, *spared, _NAMED, _NUMBER]), _rewritten, text))


def _rewritten(found: re.Match[str]) -> str:
    if not found["figure"]:
        return found[0]
    figure = region().written(found["figure"])
    if found["percent"]:
        figure = region().percent_form.format(figure)
    if found["currency"]:
        figure = region().money_form.format(figure).replace("¤", found["currency"])
    return found["sign"] + figure


def _names() -> Iterator[str]:
    for document in list(_documents):
        for value in document.tables.values():
            for table in value if isinstance(value, list) else [value]:
                texts = table.values() if isinstance(table, dict) else [table]
                yield from (text for text in texts if isinstance(text, str))
