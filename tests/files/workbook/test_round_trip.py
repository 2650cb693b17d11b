import datetime as dt
import json
import tomllib
from pathlib import Path
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from pydantic import BaseModel

from engine.files.examples import example_names, read_example
from engine.files.smt2020 import import_smt2020
from engine.files.workbook import read_workbook, sheets, write_workbook
from engine.files.workbook.other_keys import _parts, _put, rows_for
from engine.study import Study
from tests.builders import build_study, constant, product, station
from tests.des.random_fabs import full_fabs
from tests.study.full_fab import full_tables

ROOT = Path(__file__).parents[3]
HVLM = ROOT.parent / "shared" / "data" / "smt2020" / "HVLM"

# Keys of a study that are meant to go to the sheet of other keys, with all that is under them.
WITHOUT_COLUMNS = {("product", "demand", key) for key in ("model", "history", "own_forecast")}
WITHOUT_COLUMNS.add(("plan", "locked"))


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("workbook") / "fab.xlsx"


def again(study, path, **options):
    write_workbook(study, path, **options)
    return read_workbook(path)


def keys_of(model, path=()):
    for name, field in model.model_fields.items():
        here = (*path, field.alias or name)
        kinds = (field.annotation, *get_args(field.annotation))
        inner = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)]
        if here not in WITHOUT_COLUMNS:
            yield from keys_of(inner[0], here) if inner else [here]


def test_every_key_of_a_study_has_a_place():
    placed = {("plan", "name"), ("plan", "releases"), ("calendar", "name"), ("scenario", "name")}
    placed |= {sheets.BILL.place, sheets.HOLIDAYS.place}
    placed |= {("product", "demand", "mean"), ("product", "demand", "beyond")}
    placed |= {(kind, key) for kind, keys in sheets.FIGURES.items() for key in keys}
    for sheet in sheets.SHEETS:
        paths = ([key for key in column.path if isinstance(key, str)] for column in sheet.columns)
        placed |= {(*sheet.place, *path) for path in paths}
    assert set(keys_of(Study)) - placed == set()


@pytest.mark.parametrize("name", example_names())
def test_an_example_comes_back_equal_with_nothing_assumed(name, path):
    study = read_example(name)
    back = again(study, path)
    assert (back.study, back.notes) == (study, ())
    assert not any(report.skipped for report in back.reports)


def test_locked_periods_come_back(path):
    tables = read_example("reference-1").to_dict()
    tables["plan"][1]["locked"] = [1, 3]
    study = Study.from_dict(tables)
    assert again(study, path).study == study


@pytest.mark.skipif(not HVLM.is_dir(), reason="the SMT2020 data is not here")
def test_smt2020_comes_back_equal(path):
    study = import_smt2020(HVLM).study
    assert again(study, path).study == study


@pytest.mark.parametrize("everything", [False, True])
def test_every_feature_comes_back_equal(path, everything):
    manual = (ROOT / "docs" / "study-file.md").read_text(encoding="utf-8")
    documented = tomllib.loads(manual.split("```toml")[1].split("```")[0])
    for tables in (full_tables(), documented, build_study().to_dict()):
        study = Study.from_dict(tables)
        back = again(study, path, everything=everything)
        assert (back.study, back.notes) == (study, ())


def test_edge_values_come_back_equal(path):
    tables = full_tables() | {"snapshot": {}}
    tables["calendar"] += [{"name": "Open"}, {"name": "Plain", "shifts": [{}]}]
    tables["station"][0]["load_minutes"] = 0.1 + 0.2
    tables["station"][0]["unload_minutes"] = 1.234
    tables["station"][1]["process_minutes"] = {"dist": "gamma", "mean": 1e9, "sd": 1e-7}
    tables["downtime"] = [
        {"start": dt.date(2027, 1, 5), "end": dt.datetime(2027, 1, 7)},
        {"start": -0.25, "end": dt.date(2027, 1, 7)},
    ]
    study = Study.from_dict(tables)
    assert again(study, path).study == study


@settings(max_examples=20, deadline=None, derandomize=True)
@given(full_fabs())
def test_a_random_fab_comes_back_equal(path, tables):
    study = Study.from_dict(tables)
    assert again(study, path).study == study


ODD = ["007", "=1+1", "1E5", "Total", " A", "a", "A", "a  b", "x\ny", '"q"', "N/A", "-", "Station"]


def named(names):
    return build_study(
        [station(name, area=name) for name in names],
        [product(name, names) for name in names],
        [{"name": name, "releases": {each: [1] for each in names}} for name in names[:7]],
    )


def test_odd_names_stay_text(path):
    study = named(ODD)
    assert again(study, path).study == study
    cells = load_workbook(path)["Stations"]["A"][1:4]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in ODD[:3]]


@settings(max_examples=8, deadline=None, derandomize=True)
@given(
    st.lists(st.text(min_size=1, max_size=6).filter(str.strip), min_size=1, max_size=4, unique=True)
)
def test_any_name_comes_back(path, names):
    study = named(names)
    assert again(study, path).study == study


def test_a_key_with_no_column_goes_to_the_general_sheet(path, monkeypatch):
    monkeypatch.delitem(sheets.FIGURES["product"], "frozen_releases")
    study = Study.from_dict(full_tables())
    assert again(study, path).study == study
    rows = list(load_workbook(path)["Other keys"].values)
    assert rows[1:] == [("product.Logic.frozen_releases", "[4.5]")]


def test_nested_arrays_too_long_for_a_cell_are_split():
    model = {"weights": [[n / 7 for n in range(900)], [1]], "a.b": {"kind": "x  y"}, "none": []}
    tables = {"product": [{"name": "P 1"}]}
    for key, text in rows_for(("product", "P 1", "model"), model):
        assert len(text) < 32_767
        _put(tables, _parts(key), json.loads(text))
    assert tables["product"][0]["model"] == model


def test_a_plain_fab_gets_a_plain_workbook(path):
    write_workbook(build_study([station("A", constant(5))]), path)
    book = load_workbook(path)
    assert book.sheetnames == ["Read me", "Settings", "Stations", "Products", "Routes", "Demand"]
    headers = [cell.value for cell in book["Stations"][1]]
    assert headers[:3] == ["Station", "Machines", "Process time (minutes)"]
    assert "Calendar" not in headers
    assert book["Stations"].freeze_panes == "B2"
    lists = [rule.formula1 for rule in book["Routes"].data_validations.dataValidation]
    assert any("Stations" in each for each in lists) and any("gamma" in each for each in lists)
