"""Decodes text as editors save it, without guessing."""

from engine.errors import InputError
from engine.tables.encoding import tidied, undecodable, unicode_encoding


def decode(content: bytes) -> str:
    """UTF-8, -16 or -32, with or without a byte-order mark. Every line ends in a line feed.

    A legacy code page is refused: nothing in such a file says which one it is.
    """
    encoding = unicode_encoding(content)
    try:
        return tidied(content.decode(encoding))
    except UnicodeDecodeError as error:
        if encoding == "utf-8" and b"\0" in content:
            raise InputError("is not a text file") from None
        raise undecodable(content, encoding, error.start, "save the file as UTF-8") from None
