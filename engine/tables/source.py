"""Opens a source by what is in it, whatever its name says."""

import gzip
import io
import zlib

from engine.disk import MOST_BYTES, read_bytes
from engine.errors import InputError
from engine.progress import Progress
from engine.tables.delimited import Likeness, split
from engine.tables.encoding import Decoded, decode_table, tidied
from engine.tables.form import Choices, Pasted, Source
from engine.tables.grid import Grid
from engine.tables.markup import is_markup, markup_grids

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_NO_TABLES = {b"%PDF-": "a PDF document", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture"}


class Opened:
    """Delimited text has no sheets, and its one grid goes by the name None."""

    def __init__(self, source: Source, choices: Choices) -> None:
        self.sheets: tuple[str, ...] = ()
        self.hidden: set[str] = set()
        self.decoded = Decoded("", "")
        self._grids: dict[str, Grid] = {}
        self._pasted = isinstance(source, Pasted)
        if isinstance(source, Pasted):
            if not source.text.strip():
                raise InputError("there is nothing in it; copy the cells with their header")
            self.decoded = Decoded(tidied(source.text).replace("\0", ""), "")
        elif (content := _content(read_bytes(source))).startswith(_WORKBOOKS):
            from engine.tables.sheets import Workbook

            self._workbook = Workbook(content)
            self.sheets, self.hidden = self._workbook.names, self._workbook.hidden
            if not self.sheets:
                raise InputError("has no sheet of cells")
        else:
            self.decoded = decode_table(content, choices.encoding)
        if is_markup(self.decoded.text):
            self._grids = markup_grids(self.decoded.text)
            self.sheets = tuple(self._grids)

    def forget_text(self) -> None:
        """Once it is split for the last time. A long log's text takes hundreds of megabytes."""
        self.decoded = self.decoded._replace(text="")

    def sheet(self, name: str, progress: Progress | None = None) -> Grid:
        if name not in self._grids:
            self._grids[name] = self._workbook.grid(name, progress or Progress())
        return self._grids[name]

    def text(
        self, delimiter: str | None, likeness: Likeness, progress: Progress, most_rows: int | None
    ) -> Grid:
        text = self.decoded.text
        if self._pasted and not delimiter and "\t" in text.strip():
            delimiter = "\t"
        return split(text, delimiter, likeness, progress, most_rows)


def _content(content: bytes) -> bytes:
    if content.startswith(b"\x1f\x8b"):
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MOST_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError("is a damaged gzip file") from None
        if len(content) > MOST_BYTES:
            raise InputError(f"unpacks to more than the limit of {MOST_BYTES // 2**20} MB")
    for start, what in _NO_TABLES.items():
        if content.startswith(start):
            raise InputError(f"is {what}, not a table; export the table as CSV or xlsx")
    return content
