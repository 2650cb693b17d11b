"""A report's charts as PNG, with no display."""

import io
from collections.abc import Sequence
from functools import cache

from PIL import Image, ImageDraw, ImageFont

from engine.export.drawing import draw_chart
from engine.export.fonts import fonts_with
from engine.export.report import MUTED, PAPER, RED, Chart, Report
from engine.export.surface import LEADING, Box, Localiser, Point, Surface, Type

_WIDTH, _HEIGHT, _MARGIN = 560, 300, 14
# Pillow does not smooth edges, so a picture is drawn too large and then reduced.
_PIXELS_PER_POINT, _REDUCTION = 6, 2
_FOOT_SIZE = 7


def picture_files(report: Report, localised: Localiser) -> dict[str, bytes]:
    """By file name. A picture travels alone, so each says what it is of, and has the cautions."""
    ruler, room = _Picture(1, localised), _WIDTH - 2 * _MARGIN
    plain, warning = Type(_FOOT_SIZE, MUTED), Type(_FOOT_SIZE, RED)
    texts = [(f"{report.title}. {localised(report.source)}", plain)]
    texts += [(f"Caution: {localised(caution)}", warning) for caution in report.cautions]
    foot = [(line, look) for text, look in texts for line in ruler.wrapped(text, look, room)]
    return {f"{name}.png": _png(chart, foot, localised) for name, chart in report.charts.items()}


def _png(chart: Chart, foot: Sequence[tuple[str, Type]], localised: Localiser) -> bytes:
    pitch = _FOOT_SIZE * LEADING
    picture = _Picture(round(_HEIGHT + pitch * len(foot) + _MARGIN), localised)
    draw_chart(picture, chart, Box(_MARGIN, _MARGIN, _WIDTH - _MARGIN, _HEIGHT - 6))
    for at, (line, look) in enumerate(foot, start=1):
        picture.text((_MARGIN, _HEIGHT + at * pitch), line, look)
    content, dots = io.BytesIO(), 72 * _PIXELS_PER_POINT / _REDUCTION
    picture.image.reduce(_REDUCTION).save(content, "PNG", dpi=(dots, dots))
    return content.getvalue()


class _Picture(Surface):
    def __init__(self, height: int, localised: Localiser) -> None:
        super().__init__(localised)
        size = _WIDTH * _PIXELS_PER_POINT, height * _PIXELS_PER_POINT
        self.image = Image.new("RGB", size, PAPER)
        self._draw = ImageDraw.Draw(self.image)

    def line(self, points: Sequence[Point], colour: str, width: float) -> None:
        self._draw.line(_pixels(points), colour, round(width * _PIXELS_PER_POINT), "curve")

    def fill(self, corners: Sequence[Point], colour: str) -> None:
        self._draw.polygon(_pixels(corners), colour)

    def _font(self, letter: str, bold: bool) -> str | None:
        return _file_with(letter, bold)

    def _measure(self, text: str, font: str, size: float) -> float:
        return _face(font, size).getlength(text) / _PIXELS_PER_POINT

    def _set(self, at: Point, text: str, font: str, look: Type) -> None:
        self._draw.text(_pixels([at])[0], text, look.colour, _face(font, look.size), "ls")


def _pixels(points: Sequence[Point]) -> list[Point]:
    return [(float(x) * _PIXELS_PER_POINT, float(y) * _PIXELS_PER_POINT) for x, y in points]


@cache
def _file_with(letter: str, bold: bool) -> str | None:
    return next(map(str, fonts_with(letter, bold)), None)


@cache
def _face(file: str, size: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(file, size * _PIXELS_PER_POINT)
