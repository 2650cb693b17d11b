"""Inputs that the fuzzer found, cut down to what matters."""

import numpy as np
import pytest

from engine import InputError, Progress
from engine.tables import sheets
from engine.tables.form import Pasted
from tests.tables import vast
from tests.tables.kinds import KINDS
from tests.tables.samples import pasted

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("demand", "Period,Logic\n2027-01-04,1\n0042,2", 'column "Period": the period "0042"'),
        ("demand", "Product,2027-01-04,202²7/01/11\nLogic,1,2", "the header: must be a date"),
    ],
    ids=lambda value: value[:20],
)
def test_it_is_refused_at_its_place(kind, text, message):
    with pytest.raises(InputError, match=message):
        KINDS[kind][0](Pasted(text))


def test_figures_whose_sum_overflows_have_no_total():
    assert len(pasted("lot,qty\na,1e308\nb,1e308\n,5")) == 3


def test_the_empty_cells_before_a_stray_one_are_not_read_one_by_one(monkeypatch):
    read = []
    monkeypatch.setattr(sheets, "_text", lambda cell: read.append(cell) or "text")
    book = sheets.Workbook(vast.xlsx('<row><c><v>0</v></c><c r="F1000"><v>7</v></c></row>'))
    grid = book.grid(book.names[0], Progress())
    assert read == [0, 7] and np.argwhere(grid.cells != "").tolist() == [[0, 0], [999, 5]]
