"""Which column holds which field."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from engine.errors import Fault, InputError
from engine.tables.faults import quoted
from engine.tables.form import Field, Form, Kind
from engine.tables.grid import column_letter
from engine.tables.units import header_unit

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_DATE_OR_TIME = re.compile("timestamp|datetime|datum|date|uhrzeit|time|zeit|heure|fecha|hora")


@lru_cache(maxsize=8192)
def plain(name: str) -> str:
    """Without case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


def stem(header: str) -> str:
    """What "Start date" and "Start time" have in common."""
    return _DATE_OR_TIME.sub("", plain(_BRACKETS.sub("", header)))


def matched(headers: Sequence[str], fields: Sequence[Field]) -> dict[str, int]:
    """By key, a column's place. Every field gets its exact names before any gets a loose one."""
    places: dict[str, int] = {}
    for spelling, kinds in _SPELLINGS:
        free: dict[str, int] = {}
        for at, header in enumerate(headers):
            if header and len(header) < 200 and at not in places.values():
                free.setdefault(spelling(header), at)
        free.pop("", None)
        for field in fields:
            if field.key not in places and field.kind in kinds:
                for name in (*field.names, field.key, field.label):
                    # A name's own unit must be met: "Due (days)" is no name for "Due (h)".
                    wanted = plain(name) if spelling is _without_unit else spelling(name)
                    if wanted in free:
                        places[field.key] = free.pop(wanted)
                        break
    return places


def mapped(headers: Sequence[str], form: Form, chosen: Mapping[str, str]) -> dict[str, int]:
    """The user's choices first, and then the usual names among the columns that are left."""
    wishes = {
        field.key: chosen[name] for name in chosen if (field := field_named(name, form)) is not None
    }
    places = {key: _place(header, headers) for key, header in wishes.items() if header}
    left = ["" if at in places.values() else header for at, header in enumerate(headers)]
    return places | matched(left, [field for field in form.fields if field.key not in wishes])


def field_named(name: str, form: Form) -> Field | None:
    by_key = (field for field in form.fields if plain(field.key) == plain(name))
    by_label = (field for field in form.fields if plain(field.label) == plain(name))
    return next(by_key, None) or next(by_label, None)


def missing(headers: Sequence[str], form: Form, places: Mapping[str, int]) -> list[Fault]:
    faults = [
        Fault("", f'has no column named "{field.label}"')
        for field in form.fields
        if field.required and field.key not in places
    ]
    if faults:
        advice = f"its header reads {quoted(', '.join(headers), 200)}; rename or choose the column"
        faults[-1] = Fault("", f"{faults[-1].cause}; {advice}")
    return faults


def _place(wish: str, headers: Sequence[str]) -> int:
    """By header, or else by letter or number."""
    everyone = range(len(headers))
    for names, name in (
        (list(headers), wish),
        ([plain(header) for header in headers], plain(wish)),
        ([column_letter(at) for at in everyone], wish.upper()),
        ([str(at + 1) for at in everyone], wish),
    ):
        if name and name in names:
            return names.index(name)
    found = quoted(", ".join(headers), 200)
    raise InputError(f"has no column {quoted(wish)}; its header reads {found}")


def _without_brackets(header: str) -> str:
    return plain(_BRACKETS.sub("", header)).removesuffix("s")


def _without_unit(header: str) -> str:
    return plain(header_unit(header)[0])


def _without_brackets_or_time(header: str) -> str:
    """A unit of time changes what a number means, and only a duration is converted."""
    return "" if header_unit(header)[1] else _without_brackets(header)


_SPELLINGS: tuple[tuple[Callable[[str], str], set[Kind]], ...] = (
    (plain, set(Kind)),
    (_without_unit, {Kind.DURATION, Kind.RAW}),
    (_without_brackets, {Kind.DURATION, Kind.RAW, Kind.MOMENT}),
    (_without_brackets_or_time, {Kind.TEXT, Kind.NUMBER}),
    (stem, {Kind.MOMENT}),
)
