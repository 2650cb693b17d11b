"""Inputs that the fuzzer found, cut down to what matters."""

import pytest

from engine import InputError
from engine.tables.form import Pasted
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
