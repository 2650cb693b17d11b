"""Units of time, as cells and headers name them."""

import re
from functools import lru_cache

MINUTES_IN = {
    "milliseconds": 1 / 60_000,
    "seconds": 1 / 60,
    "minutes": 1.0,
    "hours": 60.0,
    "days": 1440.0,
    "weeks": 10_080.0,
}
_NAMES = {
    "milliseconds": "ms msec millisecond",
    "seconds": "s sec secs second sek sekunde sekunden seconde secondes seg segundos",
    "minutes": "m mn min mins minute minuten minuto minutos minuti",
    "hours": "h hr hrs hour std stunde stunden heure heures hora horas ore uur",
    "days": "d day tag tage tagen j jour jours dia dias días giorni dagen",
    "weeks": "w wk wks week woche wochen semaine semaines",
}
_UNITS = {name: unit for unit, names in _NAMES.items() for name in (unit, *names.split())}
_PIECE = re.compile("lots?|wafers?|wfr|batch|run|job|unit|piece|pcs?|part|los|stück|stk", re.I)


def unit_named(word: str) -> str | None:
    return _UNITS.get(word.strip(" .").casefold())


@lru_cache(maxsize=8192)
def header_unit(header: str) -> tuple[str, str | None]:
    """The header without its unit, and the unit: "Cycle time (h)", "wait_min", "Hours per lot"."""
    for found in re.finditer(r"[(\[]\s*(?:in\s+)?(\w+)\.?\s*(?:(?:/|per\b)[^)\]]*)?[)\]]", header):
        if unit := unit_named(found[1]):
            return header.replace(found[0], " ").strip(), unit
    # "Min/lot" and "hrs per wafer" are times, but "Min/max" is not.
    rate = re.search(
        r"([^\W_]{2,}|\b[hs])\.?[ _]*(?:/|(?<=[ _])(?:per|pro|je)[ _])[ _]*(\w+)", header
    )
    if rate and (unit := unit_named(rate[1])) and _PIECE.fullmatch(rate[2]):
        return header, unit
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    if len(words) > 1 and (unit := unit_named(words[-1])):
        return " ".join(words[: -2 if words[-2].casefold() == "in" else -1]), unit
    # Elsewhere only a whole word counts: "Min time" is a least time.
    return header, next((word.casefold() for word in words if word.casefold() in MINUTES_IN), None)
