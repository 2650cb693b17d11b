"""The names of months, in the languages that spreadsheets write them in."""

from collections import Counter

_MONTHS = (
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février febrero febbraio februari fevereiro",
    "march märz maerz mrz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
_NAMED = {
    (spelling[:length], month)
    for month, names in enumerate(_MONTHS, start=1)
    for name in names.split()
    for spelling in (name, name.translate(str.maketrans("äéûç", "aeuc")))
    for length in range(3, len(name) + 1)
}
_USES = Counter(word for word, _ in _NAMED)
_BY_WORD = {word: month for word, month in sorted(_NAMED) if _USES[word] == 1}

MONTH_PATTERN = "|".join(_BY_WORD)


def month_named(word: str) -> int | None:
    """From 1, for a name or its first three letters or more."""
    return _BY_WORD.get(word.casefold())
