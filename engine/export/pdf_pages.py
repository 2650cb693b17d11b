"""Lays blocks down a page, from top to bottom."""

import datetime as dt
from collections.abc import Sequence

from engine.export.drawing import TITLE, draw_chart
from engine.export.pdf_surface import PAGE_HEIGHT, PAGE_WIDTH, PdfSurface
from engine.export.report import MUTED, RED, RULE, Chart, Figure, Report, interval
from engine.export.surface import LEADING, Box, Localiser, Type, tint

_LEFT, _RIGHT, _TOP, _BOTTOM = 44.0, PAGE_WIDTH - 44, 44.0, PAGE_HEIGHT - 50
_WIDTH, _GAP = _RIGHT - _LEFT, 14
_TILE_HEIGHT, _ROW = 50, 13.5
BODY, _SMALL = Type(8.5), Type(7.5, MUTED)


class Pages:
    """Never starts a page by itself. Each block is told how much it may take."""

    def __init__(self, report: Report, localised: Localiser) -> None:
        self._report, self._surface = report, PdfSurface(report.title, localised)
        self._y, self._number = _TOP, 1

    @property
    def room(self) -> float:
        return _BOTTOM - self._y

    def turn(self) -> None:
        surface, y = self._surface, PAGE_HEIGHT - 28
        surface.text((_LEFT, y), surface.fitted(self._report.title, _SMALL, 0.5 * _WIDTH), _SMALL)
        if self._report.cautions and self._number > 1:
            surface.text((_LEFT + 0.52 * _WIDTH, y), "See cautions on page 1", Type(7.5, RED))
        surface.text((_RIGHT, y), f"Fabplan, {dt.date.today()}, page {self._number}", _SMALL, 1)
        surface.end_page()
        self._y, self._number = _TOP, self._number + 1

    def finished(self) -> bytes:
        self.turn()
        return self._surface.finished()

    def heading(self, text: str, look: Type = TITLE) -> None:
        """A long one is set smaller before it is cut short."""
        needed = self._surface.width(text, look) + 1
        look = look._replace(size=look.size * min(max(_WIDTH / needed, 0.7), 1))
        line = self._surface.fitted(text, look, _WIDTH)
        self._surface.text((_LEFT, self._y + look.size), line, look)
        self._y += look.size * LEADING + 3

    def paragraphs(self, texts: Sequence[str], height: float, look: Type = BODY) -> None:
        surface, pitch = self._surface, look.size * LEADING
        lines = [
            x for text in texts for x in surface.wrapped(surface.localised(text), look, _WIDTH)
        ]
        if len(lines) > (most := max(int(height / pitch), 1)):
            lines[most - 1 :] = ["There is more: the Excel export's summary has it all."]
        for line in lines:
            surface.text((_LEFT, self._y + look.size), line, look)
            self._y += pitch
        self._y += _GAP * bool(lines)

    def tiles(self, figures: Sequence[Figure]) -> None:
        across = 3 if len(figures) == 6 else 4
        surface, pitch = self._surface, (_WIDTH + 6) / across
        for at, figure in enumerate(figures):
            row, column = divmod(at, across)
            x, y = _LEFT + column * pitch, self._y + row * (_TILE_HEIGHT + 6)
            surface.fill(Box(x, y, x + pitch - 6, y + _TILE_HEIGHT).corners(), tint(RULE, 0.35))
            (value, low, high), written = interval(figure.value), figure.unit.written
            reach = "" if low is None or high is None else f"{written(low)} to {written(high)}"
            lines = (figure.name, _SMALL, 13), (written(value), Type(14, bold=True), 31)
            for text, look, down in (*lines, (reach, _SMALL, 43)):
                shown = surface.localised(text)
                shrunk = min((pitch - 18) / max(surface.width(shown, look), 1), 1) * look.size
                surface.text((x + 6, y + down), shown, look._replace(size=shrunk))
        self._y += -(-len(figures) // across) * (_TILE_HEIGHT + 6) + 3

    def charts(self, charts: Sequence[Chart], height: float) -> None:
        """Side by side."""
        pitch = (_WIDTH + _GAP) / len(charts)
        for at, chart in enumerate(charts):
            x = _LEFT + at * pitch
            draw_chart(self._surface, chart, Box(x, self._y, x + pitch - _GAP, self._y + height))
        self._y += height + _GAP

    def table(self, headings: Sequence[str], rows: Sequence[Sequence[str]], height: float) -> None:
        """A name, then figures. Rows that do not fit are counted."""
        surface, most = self._surface, max(int(height / _ROW) - 1, 2)
        shown = rows if len(rows) <= most else rows[: most - 1]
        pitch = 0.7 * _WIDTH / (len(headings) - 1)
        for row in (headings, *shown):
            look, y = _SMALL if row is headings else BODY, self._y + 9.5
            surface.text((_LEFT, y), surface.fitted(row[0], look, 0.3 * _WIDTH), look)
            for back, cell in enumerate(reversed(row[1:])):
                surface.text((_RIGHT - back * pitch, y), surface.localised(cell), look, 1)
            self._y += _ROW
            surface.line([(_LEFT, self._y), (_RIGHT, self._y)], RULE, 0.5)
        if more := len(rows) - len(shown):
            surface.text((_LEFT, self._y + 10), f"The Excel export has {more} more.", _SMALL)
            self._y += _ROW
        self._y += _GAP
