"""Decodes text as editors and spreadsheets save it."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from engine.errors import Fault, InputError
from engine.tables.code_pages import readings
from engine.tables.faults import quoted
from engine.tables.form import Question

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_MARK = "\ufeff"
_CONTROLS = re.compile("[\0-\x08\x0e-\x19]")
_SAMPLE = 4096
_NO_TEXT = "is neither text nor a workbook (xlsx, xls or ods)"


class Decoded(NamedTuple):
    text: str
    encoding: str
    note: str = ""
    doubt: Question | None = None
    """To be raised if any text beyond ASCII turns out to matter."""


def decode_table(content: bytes, chosen: str | None = None) -> Decoded:
    decoded = _as_chosen(content, chosen) if chosen else _as_found(content)
    text = decoded.text
    text = tidied(text.replace("\r\r\n", "\n") if "\r" in text else text).rstrip("\x1a\0")
    if len(_CONTROLS.findall(text[:_SAMPLE])) > 8:
        raise InputError(_NO_TEXT)
    if (at := text.find("\0")) >= 0:
        line = text.count("\n", 0, at) + 1
        raise InputError([Fault(f"line {line}", "holds a zero byte, so the file may be damaged")])
    return decoded._replace(text=text)


def unicode_encoding(content: bytes) -> str:
    """Without a mark, the zero bytes of characters in ASCII give the width away."""
    for encoding in _WIDE_ENCODINGS:
        mark = codecs.encode(_MARK, encoding)
        first = content[: len(mark)].decode(encoding, errors="replace")
        if first == _MARK or "\0" < first <= "~":
            return encoding
    start = content[:_SAMPLE]
    for encoding in _WIDE_ENCODINGS if b"\0" in start else ():
        with suppress(UnicodeDecodeError):
            text = codecs.getincrementaldecoder(encoding)().decode(start)
            if re.search("[\r\n]", text) and not _CONTROLS.search(text):
                return encoding
    return "utf-8"


def tidied(text: str) -> str:
    """Every line ends in a line feed."""
    text = text.lstrip(_MARK)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def undecodable(content: bytes, encoding: str, at: int, advice: str) -> InputError:
    line = tidied(content[:at].decode(encoding, errors="replace")).count("\n") + 1
    family = encoding.upper().removesuffix("-LE").removesuffix("-BE")
    cause = f"byte 0x{content[at]:02X} is not {family} text; {advice}"
    return InputError([Fault(f"line {line}", cause)])


def _as_chosen(content: bytes, encoding: str) -> Decoded:
    try:
        return Decoded(content.decode(encoding), encoding)
    except UnicodeDecodeError as error:
        raise undecodable(content, encoding, error.start, "choose another encoding") from None
    except (LookupError, ValueError):
        cause = f"there is no text encoding named {quoted(encoding)}; try utf-8 or cp1252"
        raise InputError(cause) from None


def _as_found(content: bytes) -> Decoded:
    encoding = unicode_encoding(content)
    try:
        return Decoded(content.decode(encoding), encoding)
    except UnicodeDecodeError as error:
        if b"\0" in content[:_SAMPLE] and not content.startswith((b"\xff\xfe", b"\xfe\xff")):
            raise InputError(_NO_TEXT) from None
        # Part of the file is plainly Unicode, so no code page would read all of it rightly.
        sound = content[:1_000_000].decode(encoding, errors="replace")
        bad = sound.count("\ufffd")
        good = len(sound) - len(sound.encode("ascii", errors="ignore")) - bad
        if encoding != "utf-8" or content.startswith(codecs.BOM_UTF8) or good > 3 * max(bad, 1):
            raise undecodable(content, encoding, error.start, "save the file again") from None
    options, sure = readings(content)
    best = options[0][0]
    cause = "is in an old code page, and does not say which; its text reads in several ways"
    doubt = None if sure else Question(cause, "encoding", options)
    note = f"The text is not Unicode, and was read in code page {best}: {options[0][1]}."
    return Decoded(content.decode(best, errors="replace"), best, note, doubt)
