"""Decodes text as editors save it, without guessing."""

import codecs

from engine.errors import Fault, InputError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_MARK = "\ufeff"


def decode(content: bytes) -> str:
    """UTF-8, -16 or -32, with or without a byte-order mark. Every line ends in a line feed.

    A legacy code page is refused: nothing in such a file says which one it is.
    """
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and b"\0" in content:
            raise InputError("is not a text file") from None
        line = _tidied(content[: error.start].decode(encoding)).count("\n") + 1
        family = encoding.upper().removesuffix("-LE").removesuffix("-BE")
        cause = f"byte 0x{content[error.start]:02X} is not {family} text; save the file as UTF-8"
        raise InputError([Fault(f"line {line}", cause)]) from None
    return _tidied(text)


def _encoding(content: bytes) -> str:
    """Without a mark, the zero bytes of a first character in ASCII give the width away."""
    for encoding in _WIDE_ENCODINGS:
        mark = codecs.encode(_MARK, encoding)
        first = content[: len(mark)].decode(encoding, errors="replace")
        if first == _MARK or "\0" < first <= "~":
            return encoding
    return "utf-8"


def _tidied(text: str) -> str:
    return text.lstrip(_MARK).replace("\r\n", "\n").replace("\r", "\n")
