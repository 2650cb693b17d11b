"""Numbers in pasted cells, read by the table reader's rules: a whole column at a time."""

import math
from collections.abc import Sequence

from engine.errors import InputError
from engine.tables.form import Choices
from engine.tables.numbers import is_number, parse_numbers, shown_decimal
from engine.tables.parsed import Context
from planner_gui.widgets.fields import Field
from planner_gui.wording import entry


def with_plain_numbers(
    block: list[list[str]], fields: Sequence[Field], choices: Choices
) -> list[list[str]]:
    """Each number as it would be typed. Raises a `Question` if the cells could mean two things.

    Other text is left as it is, for the study's checks to name.
    """
    plain = [list(line) for line in block]
    columns = {
        at: {row: _bare(line[at], field) for row, line in enumerate(block) if at < len(line)}
        for at, field in enumerate(fields)
        if not field.width  # those that have one hold text, such as the name 007
    }
    marks = {shown_decimal(cells.values())[0] for cells in columns.values()} - {None}
    elsewhere = marks.pop() if len(marks) == 1 else None
    for at, cells in columns.items():
        title = fields[at].title
        context = Context(title, choices, "\t", decimal_elsewhere=lambda: elsewhere)
        parsed = parse_numbers(list(cells.values()), context)
        for (row, text), value in zip(cells.items(), parsed.values, strict=True):
            if not math.isnan(value):
                plain[row][at] = entry(float(value), digits=15)
            elif is_number(text):
                raise InputError(
                    f'Nothing was pasted: "{text}" under {title} is not {parsed.expected},'
                    " as the others there are."
                )
    return plain


def _bare(text: str, field: Field) -> str:
    """A column of percentages takes 95% and %95 as 95."""
    return text.strip().strip("%" if field.unit.startswith("%") else "").strip()
