import pytest

from engine import InputError, Study
from engine.files.smt2020 import import_smt2020
from engine.files.snapshot_file import import_snapshot, read_snapshot
from engine.tables.form import Choices, Pasted, Question
from tests.files.autosched import write_model

LOTS = [
    {"lot": "007", "product": "Chip", "step": 3},
    {"lot": "1e3", "product": "Chip", "step": 1},
]


def fab(names=("wash", "bake", "etch", "wash"), start_date="2027-01-04"):
    horizon = {"periods": 1, "period_days": 7, "step_hours": 24}
    product = {
        "name": "Chip",
        "route": [{"station": "A", "name": name} for name in names],
        "wip_cost_per_day": 1,
        "stock_cost_per_day": 1,
        "hot_lots": [{"name": "Rush", "share": 0.1, "priority": 5}],
        "demand": {"mean": [1]},
    }
    return Study.from_dict(
        {
            "horizon": horizon | ({"start_date": start_date} if start_date else {}),
            "station": [{"name": "A", "process_minutes": {"dist": "constant", "mean": 1}}],
            "product": [product],
            "snapshot": {"lots": [{"lot": "old", "product": "Chip", "step": 2}]},
        }
    )


@pytest.fixture
def read(tmp_path):
    def read(text, study=None, encoding="utf-8"):
        (tmp_path / "wip.csv").write_bytes(text.encode(encoding))
        return read_snapshot(tmp_path / "wip.csv", study or fab()).to_dict()["snapshot"]["lots"]

    return read


@pytest.mark.parametrize(
    "text",
    [
        "lot,product,step\n007,Chip,3\n1e3,Chip,1\n",
        'Step\tLot ID\tOwner\tPart\r\n3.0\t007\t"Al" B\tchip\r\n\r\n1\t1e3\t\tCHIP',
        'sep=;\n"LOT_NO";"Product name";"Operation"\n"007";"Chip";"Etch"\n;;\n1e3;Chip;1\n',
        "WIP, by lot\n\nlot, product, current step,\n007, Chip , etch,\n1e3, Chip, 01,\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_usual_exports_replace_the_snapshot(read, text, encoding):
    assert read(text, encoding=encoding) == LOTS


@pytest.mark.parametrize(
    ("column", "cells", "days"),
    [
        ("due_days", ("2,5", "-1"), [2.5, -1]),
        ("Due", ("2.5", ""), [2.5, None]),
        ("Due (h)", ("60", "n/a"), [2.5, None]),
        ("Due", ("46393,5", "46390"), [2.5, -1]),
        ("Due", ("6 Jan 2027 12:00", "2027-W01"), [2.5, 0]),
        ("Due", ("2027-01-06 12:00", "2027-01-03"), [2.5, -1]),
        ("Due date", ("02/01/2027", "14/01/2027"), [-2, 10]),
        ("Due date", ("02/01/2027", "1/14/27 6:00 PM"), [28, 10.75]),
        ("Due date", ("02.01.2027", "05.01.2027"), [-2, 1]),
    ],
)
def test_due_dates_count_from_the_start_of_the_horizon(read, column, cells, days):
    lots = read(f"lot;product;step;{column}\na;Chip;1;{cells[0]}\nb;Chip;1;{cells[1]}")
    assert [lot.get("due_days") for lot in lots] == days


def test_a_priority_is_a_number_or_a_kind_of_hot_lot(read):
    lots = read("lot,product,step,priority\na,Chip,1,9\nb,Chip,1,rush\nc,Chip,1,0\nd,Chip,1")
    assert [lot.get("priority") for lot in lots] == [9, 5, None, None]
    assert read("lot;product;step;priority\na;Chip;1,0;1.200")[0]["priority"] == 1200


def test_steps_with_numbers_for_names(read):
    study = fab(["2", "10", "20"])
    assert read("lot,product,step\na,Chip,20", study)[0]["step"] == 3
    assert read("lot,product,step name\na,Chip,2", study)[0]["step"] == 1
    assert read("lot,product,step no\na,Chip,2", study)[0]["step"] == 2
    with pytest.raises(InputError, match="also the name of step 1"):
        read("lot,product,step\na,Chip,2", study)


def test_an_autosched_wip_file_is_read_with_or_without_a_start_date(tmp_path):
    study = import_smt2020(write_model(tmp_path)).study
    tables = study.to_dict()
    del tables["snapshot"]
    assert read_snapshot(tmp_path / "WIP.txt", Study.from_dict(tables)) == study
    del tables["horizon"]["start_date"]
    lots = read_snapshot(tmp_path / "WIP.txt", Study.from_dict(tables)).snapshot.lots
    assert [lot.due_days for lot in lots] == [1.25, -1]


def test_all_faults_come_at_once(read):
    rows = ["a,Chp,1", "", "a,Chip,5", "c,Chip,wash", "d,Chip,ech", "e,,1"]
    with pytest.raises(InputError) as raised:
        read("\n".join(["Lot,Product,Step", *rows]))
    assert raised.value.file.endswith("wip.csv")
    assert [str(fault) for fault in raised.value.faults] == [
        'row 2, column "Product": there is no product named "Chp"; did you mean "Chip"?',
        'row 4, column "Lot": "a" is in row 2 too',
        'row 4, column "Step": the route of "Chip" has steps 1 to 4, not "5"',
        'row 5, column "Step": the route of "Chip" has 2 steps named "wash"; give its number',
        'row 6, column "Step": the route of "Chip" has no step named "ech"; did you mean "etch"?',
        'row 7, column "Product": is empty',
    ]


def test_a_long_list_of_faults_is_cut_short(read):
    with pytest.raises(InputError) as raised:
        read("lot,product,step\n" + "".join(f"{n},Other,1\n" for n in range(1030)))
    assert (len(raised.value.faults), str(raised.value.faults[-1])) == (31, "and 1,000 more")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "the file is empty"),
        ("PK\x03\x04", "is damaged"),
        ("lot,product,step\n", "no lots"),
        ("lot,product,step\na,Chip,1,x", "row 2: has more cells than the header"),
        ("lot,product,step,due\na,Chip,1,-99999", 'row 2, column "due": must be'),
        ("lot,product\na,Chip", 'no column named "Step"'),
        ("lot,product,step,Step\na,Chip,1,2", "several columns"),
        ('lot,product,step\n"a,Chip,1\nb,Chip,1', "row 2: has a quote"),
        ("lot,product,step,prio\na,Chip,1,high", 'row 2, column "prio": must be a whole number'),
        ("lot,product,step,due\na,Chip,1,01/02/2027", "its day or its month first"),
        ("lot,product,step,due\na,Chip,1,2027-02-30", 'row 2, column "due": must be a date'),
        ("lot,product,step,due date\na,Chip,1,12", 'row 2, column "due date": must be a date'),
    ],
)
def test_a_bad_table_is_explained(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_dates_need_a_start_date(read):
    with pytest.raises(InputError, match="needs a start_date"):
        read("lot,product,step,due\na,Chip,1,2027-02-03", fab(start_date=None))


def test_pasted_lots_are_asked_about_and_reported():
    pasted = Pasted("WIP\nLos\tProduct\tStep\tDue\na\tChip\t1\t01/02/2027\n\nTotal\t\t1\t\n")
    with pytest.raises(Question) as raised:
        import_snapshot(pasted, fab(), Choices(columns={"lot": "Los"}))
    assert raised.value.choice == "date_order"
    imported = import_snapshot(pasted, fab(), Choices(columns={"lot": "Los"}, date_order="dmy"))
    assert [lot.due_days for lot in imported.study.snapshot.lots] == [28]
    assert imported.report.skipped == ((1, "above the table"), (4, "empty"), (5, "a total"))
