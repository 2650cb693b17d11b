import pytest

from engine.errors import InputError
from engine.shopfloor.calibration.cycle_times import read_cycle_times
from engine.tables.form import Choices, Pasted, Question


@pytest.mark.parametrize(
    "text",
    [
        "cycle_minutes\n90\n30\n120\n",
        "Lot;Cycle time (hours)\na;1,5\nb;0,5\nc;2\n",
        "lot,released,finished\nc,2027-01-04 09:00,2027-01-04 11:00\n"
        "a,2027-01-04 08:00,2027-01-04 09:30\nb,2027-01-04 09:15,2027-01-04 09:45\n",
    ],
)
def test_usual_tables_give_minutes_in_order_of_completion(text):
    assert read_cycle_times(Pasted(text)).minutes.tolist() == [90, 30, 120]


def test_bare_numbers_need_their_unit():
    with pytest.raises(Question):
        read_cycle_times(Pasted("1.5\n2\n"))
    read = read_cycle_times(Pasted("1.5\n2\n"), Choices(duration_unit="hours"))
    assert read.minutes.tolist() == [90, 120]


def test_unusable_rows_are_reported_and_products_kept_apart():
    read = read_cycle_times(Pasted("product,cycle_minutes\nP,5\nQ,\nQ,-1\nQ,7\nP,8\n"))
    assert [each.row for each in read.report.skipped] == [3, 4]
    assert read.of("P").tolist() == [5, 8]
    with pytest.raises(InputError, match='no cycle time is of product "R"'):
        read.of("R")


def test_a_table_without_cycle_times_is_refused():
    with pytest.raises(InputError, match="cycle_minutes"):
        read_cycle_times(Pasted("lot,wafers\na,25\nb,25\n"))
