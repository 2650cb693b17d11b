"""A table's first rows under what each column feeds, with skipped rows faint and faults red."""

import re

from PySide6.QtGui import QFontMetrics

from engine.errors import InputError
from engine.tables.form import Form, Kind, Question
from engine.tables.grid import column_letter
from engine.tables.table import Preview
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.sheet import Sheet

_PLACE = re.compile(r'\brow (\d+)(?:, column "(.*)")?')
_WIDEST, _MARGIN, _ROWS_MEASURED = 190, 16, 30
_LONGEST_FORMAT = 34


class PreviewGrid(Sheet):
    """Its first column says what becomes of each row."""

    def __init__(self, form: Form) -> None:
        super().__init__("Preview", row_height=22)
        self._form = form

    def show_start(self, preview: Preview | None, problem: InputError | None) -> None:
        if preview is None:
            self.column_widths = ()
            self.show_cells([], [], lambda row, column: Cell())
            return
        lines = preview.lines
        faults = {
            (int(found[1]), found[2]): fault.cause
            for fault in (problem.faults if problem else ())
            if (found := _PLACE.search(fault.place))
        }
        faulty = {number: cause for (number, _), cause in faults.items()}

        def cell(row: int, column: int) -> Cell:
            number, cells, skipped = lines[row]
            is_header = number == preview.header_row
            if column == 0:
                if number in faulty:
                    return Cell("Has a fault", fault=faulty[number], is_number=False)
                if is_header:
                    return Cell("Header", is_number=False, is_heading=True)
                note = f"Skipped: {skipped}" if skipped else "Empty" * (not any(cells))
                return Cell(hint=note, is_number=False)
            text = " ".join(cells[column - 1].split())
            if skipped:
                return Cell(hint=text, is_number=False)
            fault = faults.get((number, preview.headers[column - 1]), "")
            return Cell(text, fault=fault, is_number=False, is_heading=is_header)

        uses = [self._use(preview, header, problem) for header in preview.headers]
        self.column_tips = [
            "What becomes of each row.",
            *(form for _, form in uses),
        ]
        notes = {cell(row, 0).hint for row in range(len(lines))}
        read = [line.cells for line in lines if not line.skipped][:_ROWS_MEASURED]
        self.column_widths = [
            self._width(["Has a fault", *notes], 2 * _WIDEST),
            *(self._width([cells[at] for cells in read], _WIDEST) for at in range(len(uses))),
        ]
        headings = [
            f"{column_letter(at)}{use}\n{_short(form)}" for at, (use, form) in enumerate(uses)
        ]
        self.show_cells([str(line.number) for line in lines], ["", *headings], cell)

    def _use(self, preview: Preview, header: str, problem: InputError | None) -> tuple[str, str]:
        """The field that a column feeds, and its format."""
        is_open = isinstance(problem, Question) and problem.column == header
        for field in self._form.fields:
            if preview.columns.get(field.key) == header:
                found = preview.formats.get(field.key, "")
                found = "decided on import" if field.kind is Kind.RAW else found
                return f" → {field.label}", "see the question" if is_open else found
        return "", "not read" if self._form.others is None else ""

    def _width(self, texts: list[str], most: int) -> int:
        font = self.font()
        font.setBold(True)
        advance = QFontMetrics(font).horizontalAdvance
        return min(max((advance(text[:80]) for text in texts), default=0) + _MARGIN, most)


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_FORMAT else f"{text[: _LONGEST_FORMAT - 1]}…"
