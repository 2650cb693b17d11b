"""Numbers as people write them. The decimal mark is decided for a whole column."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from engine.tables.faults import quoted
from engine.tables.form import Question
from engine.tables.parsed import Context, Parsed

_MARK_NAMES = {".": "point", ",": "comma"}
_SIMPLER = str.maketrans(
    dict.fromkeys("\xa0\u202f\u2009\u2007'\u2019\u02bc", " ")
    | dict.fromkeys("\u2212\u2013\u2012\u2011\uff0d", "-")
    | {chr(ord(narrow) + 0xFEE0): narrow for narrow in "0123456789.,%+()"}
)
_CURRENCY = re.compile(
    r"(?:US|NT|HK|[RSAC])?\$|[€£¥₹₩￥元円]|zł|Kč|(?<![A-Za-z])"
    r"(?:USD|EUR|GBP|CHF|JPY|CNY|RMB|TWD|KRW|SGD|INR|CAD|AUD|SEK|PLN|kr\.?)(?![A-Za-z])"
)
_DRESSED = re.compile(r"([-+]?) *([0-9.,][0-9., ]*?)([eE][-+]?[0-9]{1,3})? *(%?) *(-?)")
_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
# Thousands come in threes, or in India in twos before the last three.
_DIGITS = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?:[{other} ][0-9]{{3}})+"
        rf"|[1-9][0-9]?(?:[{other} ][0-9]{{2}})+[{other} ][0-9]{{3}})(?:[{mark}]([0-9]*))?"
    )
    for mark, other in (".,", ",.")
}
_LONGEST = 100


def number(text: str, decimal: str = ".") -> float:
    """NaN if the text is no number under this decimal mark."""
    if len(text) > _LONGEST or ":" in text:
        return math.nan
    if (decimal == "." or "." not in text) and _PLAIN.fullmatch(text):
        return float(text)
    if decimal == "," and "." not in text and _PLAIN.fullmatch(pointed := text.replace(",", ".")):
        return float(pointed)
    bare = _CURRENCY.sub("", text).translate(_SIMPLER).strip()
    if bare.startswith("(") and bare.endswith(")"):
        bare = "-" + bare[1:-1].strip()
    if not (dressed := _DRESSED.fullmatch(bare)):
        return math.nan
    sign, body, exponent, percent, minus = dressed.groups()
    digits = _DIGITS[decimal].fullmatch(body)
    if not digits or not any(digits.groups()) or (sign and minus):
        return math.nan
    power = int(exponent[1:] if exponent else 0) - 2 * bool(percent)
    whole = re.sub("[., ]", "", digits[1])
    value = float(f"{sign or minus}0{whole}.{digits[2] or 0}e{power}")
    return value if math.isfinite(value) else math.nan


def is_number(text: str) -> bool:
    return not (math.isnan(number(text, ".")) and math.isnan(number(text, ",")))


def certain_number(text: str) -> float:
    """For a cell with no column to go by. NaN if it reads in two ways, or is a percentage."""
    values = {value for mark in _MARK_NAMES if not math.isnan(value := number(text, mark))}
    return values.pop() if len(values) == 1 and "%" not in text else math.nan


def parse_numbers(texts: Sequence[str], context: Context) -> Parsed:
    mark, notes = decimal_mark(texts, context)
    values = np.array([number(text, mark) for text in texts], float)
    if mark == "." and not context.choices.decimal and not any("," in text for text in texts):
        return Parsed(values, "numbers", "a number", notes)
    style = f"with a decimal {_MARK_NAMES[mark]}"
    return Parsed(values, f"numbers {style}", f"a number {style}", notes)


def shown_decimal(texts: Iterable[str], enough: int = 500) -> tuple[str | None, str | None]:
    """The mark that most cells can only be read with, and a cell that reads either way."""
    votes, doubtful = {".": 0, ",": 0}, None
    for text in texts:
        if "." in text or "," in text:
            marks = [mark for mark in votes if not math.isnan(number(text, mark))]
            if len(marks) == 2:
                doubtful = doubtful or text
            elif marks:
                votes[marks[0]] += 1
                if votes[marks[0]] >= enough:
                    break
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None, doubtful


def decimal_mark(texts: Sequence[str], context: Context) -> tuple[str, list[str]]:
    """With a note, if it took more than the column's own cells to tell."""
    if context.choices.decimal:
        return context.choices.decimal, []
    mark, doubtful = shown_decimal(texts)
    if mark or not doubtful:
        return mark or ".", []
    if mark := context.decimal_elsewhere():
        reason = "as the other columns suggest"
    elif mark := _customary(texts, doubtful, context.delimiter):
        if mark == "." and "." in doubtful and context.delimiter == ",":
            return mark, []
        reason = "as is usual in such a file"
    else:
        options = [(each, f"{number(doubtful, each):.15g}") for each in _MARK_NAMES]
        cause = f"{quoted(doubtful)} may have a decimal mark or a thousands mark, and no other cell"
        raise Question(
            f"{cause} shows which is the decimal one", "decimal", options, context.header
        )
    read = f"{quoted(doubtful)} was read as {number(doubtful, mark):.15g}"
    return mark, [f'In column "{context.header}", {read}, {reason}.']


def _customary(texts: Sequence[str], doubtful: str, delimiter: str | None) -> str | None:
    """Commas part cells where decimals have points, and semicolons where they have commas."""
    small_wholes = any(text.isdigit() and len(text) <= 3 and text != "0" for text in texts)
    if "." in doubtful:
        # Beside 600 and 850, 1.095 is more likely the largest figure than by far the smallest.
        dotted = max(number(text) for text in texts if "." in text and is_number(text))
        if any(len(text) == 3 and text.isdecimal() and int(text) > 10 * dotted for text in texts):
            return None
        return "." if delimiter == "," or (delimiter == "" and not small_wholes) else None
    if delimiter == ";" and not small_wholes:
        return ","
    return "." if delimiter == "," and small_wholes else None
