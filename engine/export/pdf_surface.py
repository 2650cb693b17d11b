"""A4 pages to draw on."""

import io
import struct
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from reportlab.lib.pagesizes import A4
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.pathobject import PDFPathObject

from engine.export.fonts import fonts_with
from engine.export.surface import Localiser, Point, Surface, Type

PAGE_WIDTH, PAGE_HEIGHT = A4
# Fonts that a PDF may name without holding them, each with an encoding of what it has. The reader
# supplies them, which serves where the system's own is of a kind that reportlab cannot embed.
_READERS_FONTS = {"STSong-Light": "gbk", "HeiseiKakuGo-W5": "shift_jis", "HYGothic-Medium": "cp949"}
_FIRST_EAST_ASIAN = "\u2e80"


class PdfSurface(Surface):
    def __init__(self, title: str, localised: Localiser) -> None:
        super().__init__(localised)
        self._content = io.BytesIO()
        self._canvas = Canvas(self._content, pagesize=A4, lang="en")
        self._canvas.setTitle(title)
        self._canvas.setAuthor("")
        self._canvas.setSubject("Release plan")
        self._canvas.setCreator("Fabplan")

    def end_page(self) -> None:
        self._canvas.showPage()

    def finished(self) -> bytes:
        self._canvas.save()
        return self._content.getvalue()

    def line(self, points: Sequence[Point], colour: str, width: float) -> None:
        self._canvas.setStrokeColor(colour)
        self._canvas.setLineWidth(width)
        self._canvas.setLineJoin(1)
        self._canvas.drawPath(self._path(points), stroke=1, fill=0)

    def fill(self, corners: Sequence[Point], colour: str) -> None:
        self._canvas.setFillColor(colour)
        self._canvas.drawPath(self._path(corners), stroke=0, fill=1)

    def _path(self, points: Sequence[Point]) -> PDFPathObject:
        path = self._canvas.beginPath()
        for at, (x, y) in enumerate(points):
            (path.lineTo if at else path.moveTo)(x, PAGE_HEIGHT - y)
        return path

    def _font(self, letter: str, bold: bool) -> str | None:
        return _font_with(letter, bold)

    def _measure(self, text: str, font: str, size: float) -> float:
        return pdfmetrics.stringWidth(text, font, size)

    def _set(self, at: Point, text: str, font: str, look: Type) -> None:
        self._canvas.setFont(font, look.size)
        self._canvas.setFillColor(look.colour)
        self._canvas.drawString(at[0], PAGE_HEIGHT - at[1], text)


@cache
def _font_with(letter: str, bold: bool) -> str | None:
    if embedded := next(filter(None, map(_embedded, fonts_with(letter, bold))), None):
        return embedded
    for name, encoding in _READERS_FONTS.items():
        if letter >= _FIRST_EAST_ASIAN and letter.encode(encoding, "ignore"):
            return _named(name)
    return "Helvetica" if letter.encode("cp1252", "ignore") else None


@cache
def _embedded(file: Path) -> str | None:
    """None if its outlines are PostScript, its licence forbids it, or it is damaged."""
    try:
        pdfmetrics.registerFont(TTFont(str(file), str(file)))
    except (TTFError, OSError, KeyError, IndexError, ValueError, struct.error):
        return None
    return str(file)


@cache
def _named(name: str) -> str:
    pdfmetrics.registerFont(UnicodeCIDFont(name))
    return name
