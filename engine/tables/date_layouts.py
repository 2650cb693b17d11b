"""Where the parts of a date stand in its text.

A column has few shapes once every digit is made a 0, so each shape is taken apart only once.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from engine.tables.months import month_named

Span = tuple[int, int]

_WEEKDAY = re.compile(
    r"(?:mon?|tue?s?|wed?(?:nes)?|thu?r?s?|fri?|sat?(?:ur)?|sun?)(?:day)?\b\.?,? *"
    r"|(?:di|mi|do|so|\w+tag|mittwoch|lun|mer|jeu|ven|sam|dim|\w+di|dimanche)\b\.?,? *"
)
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
_ZONES |= {"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
_ZONES |= {"eet": 2, "eest": 3, "sgt": 8, "jst": 9, "kst": 9}

_ZONE = (
    rf" *(?P<zone>{'|'.join(_ZONES)})? *"
    r"(?:(?P<sign>[-+\u2212])(?P<zone_hour>00?):?(?P<zone_minute>00)?)?(?: ?\[[\w/]+\]| utc)?"
)
_CLOCKS = (
    r"(?P<hour>00?)[:.h](?P<minute>00?)(?:[:.](?P<second>00?)(?:[.,:](?P<fraction>0+))?)?"
    r" *(?:(?P<half>[ap])\.? ?m\.?|uhr)?",
    r"(?P<hour>00?) *(?P<half>[ap])\.?m\.?",
    r"(?P<hour>00)(?P<minute>00)(?:(?P<second>00)(?:\.(?P<fraction>0+))?)?",
    r"(?P<before>上午|下午|오전|오후) *(?P<hour>00?):(?P<minute>00)(?::(?P<second>00))?",
)
_NAME, _YEAR, _GAP = r"(?P<name>[^\W\d_]{3,10})\.?", r"'?(?P<year>0000|00)", "[-/., ]*"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|er)?"
_WEEK = r"(?:w|ww|wk|cw|kw|week|woche) ?(?P<week>00?)"
_DAYS = (
    r"(?P<year>0000)[-/.年년] ?(?P<month>00?)[-/.月월] ?(?P<day>00?)[.日일]?",
    r"(?P<first>00?)(?P<mark>[-/.]) ?(?P<middle>00?)(?P=mark) ?(?P<last>0000|00)\.?",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    rf"{_DAY}{_GAP}(?:de |of )?{_NAME}{_GAP}(?:de )?{_YEAR}",
    rf"{_NAME}{_GAP}{_DAY}[-/., ]+{_YEAR}",
    rf"(?P<year>0000){_GAP}{_NAME}{_GAP}{_DAY}",
)
_WHOLE = (
    r"(?P<year>0000)(?P<month>00)(?P<day>00)(?P<hour>00)(?P<minute>00)(?P<second>00)?",
    rf"{_NAME} +{_DAY} {_CLOCKS[0]}{_ZONE} (?P<year>0000)",
    rf"(?P<year>0000){_GAP}{_WEEK}(?:-?(?P<weekday>0))?",
    rf"{_WEEK}[-/.,' ]+{_YEAR}",
    r"(?P<year>0000)[-/.m年](?P<month>00?)月?",
    r"(?P<year>0000)(?P<month>00)",
    r"(?P<month>00?)[-/.](?P<year>0000)",
    rf"{_NAME}{_GAP}{_YEAR}",
    rf"(?P<year>0000){_GAP}{_NAME}",
    rf"(?P<year>0000){_GAP}q(?P<quarter>0)",
    rf"q(?P<quarter>0){_GAP}(?P<year>0000)",
)
_MAY_BE_A_DATE = re.compile(r"0000|0\D+0.*0|[^\W\d]{3}\W*00")
_BETWEEN = "(?:,? +(?:at |um |- )?|[t_:-])"
_WORDS = ("name", "mark", "half", "before", "zone", "sign")


@dataclass(frozen=True)
class Layout:
    spans: dict[str, Span]
    """Of the parts that are digits."""
    words: dict[str, str] = field(default_factory=dict)
    month: int | None = None
    """If it is given by name."""

    @property
    def afternoon(self) -> bool | None:
        """None on a 24-hour clock."""
        half = self.words.get("half") or self.words.get("before")
        return half in ("p", "下午", "오후") if half else None

    @property
    def zone_minutes(self) -> int | None:
        return 60 * _ZONES[self.words["zone"]] if "zone" in self.words else None


@lru_cache(maxsize=4096)
def layout_of(shape: str) -> Layout | None:
    if len(shape) > 70 or shape.count("0") < 2 or not _MAY_BE_A_DATE.search(shape):
        return None
    # Spans must stay where they are, so each character becomes exactly one.
    text = "".join(" " if each.isspace() else each.lower()[0] for each in shape)
    weekday = _WEEKDAY.match(text)
    for start in (0, weekday.end()) if weekday else (0,):
        for pattern in _patterns():
            if found := re.compile(pattern).fullmatch(text, start):
                parts = {name: part for name, part in found.groupdict().items() if part}
                month = month_named(parts["name"]) if "name" in parts else None
                if month or "name" not in parts:
                    spans = {name: found.span(name) for name in parts if name not in _WORDS}
                    return Layout(spans, {k: v for k, v in parts.items() if k in _WORDS}, month)
    return None


@lru_cache(maxsize=1)
def _patterns() -> list[str]:
    """Each is compiled when it is first tried, and most columns need only the first few."""
    timed = [f"{day}{_BETWEEN}{clock}{_ZONE}" for day in _DAYS for clock in _CLOCKS]
    timed += [f"{_CLOCKS[0]},? +{day}" for day in _DAYS]
    return [*_DAYS, *_WHOLE, *timed]
