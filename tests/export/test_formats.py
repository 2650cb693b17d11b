"""Each format, read back by a library that did not write it."""

import csv
import datetime as dt
import io
import os
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from PIL import Image, ImageColor
from pypdf import PdfReader

import engine
from engine.draft_file import DraftFile
from engine.errors import InputError
from engine.export import pdf_surface, pictures
from engine.export.gathering import gather_report
from engine.export.report import SKY
from engine.export.writing import leftovers, write_report
from engine.files.workbook import import_table
from engine.risk.plan_risk import plan_risk
from engine.study import Study
from tests.awkward_names import COMPONENT, NAMES, renamed, with_front_kept
from tests.builders import build_study, product

PLAN = NAMES["ahead"]


@pytest.fixture(scope="module")
def project(small_project):
    made = with_front_kept(renamed(small_project, bought=True, start_date="2027-01-04"))
    return made.with_finding(plan_risk(made.study, made.metamodels["flow"], PLAN, replications=64))


@pytest.fixture(scope="module")
def report(project):
    return gather_report(project, PLAN, replications=64)


def pdf_pages(report, folder):
    pages = PdfReader(write_report(report, folder / "a.pdf")[0]).pages
    return [" ".join(page.extract_text().split()) for page in pages]


def test_the_workbook_holds_numbers_dates_text_and_charts(project, report, tmp_path):
    book = openpyxl.load_workbook(path := write_report(report, tmp_path / "a.xlsx")[0])
    score = engine.evaluate(project.study, project.metamodels["flow"], PLAN, replications=64)[PLAN]
    summary = {row[0]: row[1:4] for row in book["Summary"].values}
    cost = score.cost_mean
    assert summary["Expected cost ($)"] == pytest.approx((cost.value, cost.low, cost.high))
    assert score.cautions and all(f"Caution: {text}" in summary for text in score.cautions)
    assert "Mean of worst 5% (CVaR) ($)" in summary
    first = [cell.value for cell in book["Release list"][2]]
    assert (first[0], *first[2:5]) == (dt.datetime(2027, 1, 4), 1, NAMES["Logic"], 12)
    # The etcher takes an hour for each of 12 + 5.5 lots, in a day.
    assert [cell.value for cell in book["Loads"][2]][2] == pytest.approx(17.5 / 24)
    assert book["Periods"]["E2"].value == pytest.approx(24)
    assert book["Purchases"]["A2"].value == COMPONENT
    assert book["Front"].max_row == len(project.front.points) + 2
    assert all(sheet.freeze_panes for sheet in book.worksheets[1:])
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert "=1+1" in [cell.value for cell in cells] and "f" not in [c.data_type for c in cells]
    parts = zipfile.ZipFile(path).namelist()
    assert sum(part.startswith("xl/charts/chart") for part in parts) == 5


@pytest.mark.parametrize("names", [NAMES, {"Logic": "Total", "Memory": "007", "ahead": "<r>x</r>"}])
@pytest.mark.parametrize(
    ("target", "source"), [("a.xlsx", "a.xlsx"), ("a.csv", "a.csv/release-plan.csv")]
)
def test_the_plan_imports_again(small_project, tmp_path, names, target, source):
    project = renamed(small_project, names, start_date="2027-01-04")
    report = gather_report(project, names["ahead"], replications=2)
    write_report(report, tmp_path / target, decimal=",")
    empty = Study.from_dict(project.study.to_dict() | {"plan": []})
    assert import_table("plans", tmp_path / source, empty).study.plans == project.study.plans[1:]


def test_csv_is_as_a_german_excel_reads_it(report, tmp_path):
    tables = {}
    for path in write_report(report, tmp_path / "out", "csv", decimal=","):
        content = path.read_bytes()
        assert content.startswith(b"\xef\xbb\xbf")
        tables[path.stem] = [*csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=";")]
    assert tables["periods"][1][:3] == ["1", "2027-01-04", "17,5"]
    assert tables["products"][2][0] == "'=1+1"
    assert ["Caution", "", "", "", report.cautions[0]] in tables["summary"]
    cells = [cell for rows in tables.values() for row in rows for cell in row]
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]


def test_the_pdf_has_names_as_typed_and_all_its_parts(report, tmp_path):
    pages = pdf_pages(report, tmp_path)
    assert len(pages) == 3 and report.cautions[0] in pages[0]
    assert f"{report.figures[0].value.value:,.0f}" in pages[0]
    titles = [chart.title for chart in report.charts.values()]
    for text in (NAMES["Etch"], NAMES["Logic"], "=1+1", COMPONENT, "CVaR", *titles):
        assert text in " ".join(pages)


def test_a_pdf_keeps_to_its_pages_however_much_there_is(report, tmp_path):
    tables = dict(report.tables)
    for name in ("Release plan", "Products", "Purchases"):
        rows = [[f"{n} " + "long " * 40, *row[1:]] for n in range(80) for row in tables[name].rows]
        tables[name] = replace(tables[name], rows=rows)
    crowded = replace(report, tables=tables, cautions=["Take care. " * 30] * 20)
    no_front = {name: chart for name, chart in report.charts.items() if name != "front"}
    for variant in (crowded, replace(crowded, charts=no_front)):
        pages = PdfReader(write_report(variant, tmp_path / "a.pdf")[0]).pages
        heights = []
        for page in pages:
            page.extract_text(
                visitor_text=lambda t, _, m, *__, to=heights: t.strip() and to.append(m[5])
            )
        assert 2 <= len(pages) <= 3 and not [y for y in heights if y < 48 and round(y) != 28]


def test_other_alphabets_are_kept_or_spelt_out(report, tmp_path, monkeypatch):
    name = "Größe İş Пластина 晶圆 ウェハ 웨이퍼"
    assert name.replace(" ", "") in pdf_pages(replace(report, plan=name), tmp_path)[0].replace(
        " ", ""
    )
    real = pdf_surface._font_with
    monkeypatch.setattr(pdf_surface, "_font_with", lambda x, b: real(x, b) if x < "Ā" else None)
    assert "Is [U+041F]" in pdf_pages(replace(report, plan="İş П"), tmp_path)[0]
    assert pictures._file_with("a", False) and not pictures._file_with("\U000e0fff", False)


def test_pictures_grow_to_hold_the_cautions(report, tmp_path):
    one = replace(report, charts={"plan": report.charts["plan"]})
    calm = Image.open(write_report(replace(one, cautions=[]), tmp_path / "a", "png")[0])
    warned = Image.open(write_report(one, tmp_path / "b", "png")[0])
    assert warned.height > calm.height
    assert ImageColor.getrgb(SKY) in [colour for _, colour in calm.getcolors(10**6)]


@pytest.mark.parametrize("lots", [0, 500])
def test_one_step_with_no_demand_can_be_drawn(tmp_path, lots):
    plans = [{"name": "p", "releases": {"P": [lots]}}]
    study = build_study(products=[product(demand=[0])], plans=plans, step_hours=24)
    report = gather_report(engine.Project(study), "p", replications=1)
    assert "no metamodel" in report.source and "only 1 run," in report.cautions[0]
    for kind in ("xlsx", "csv", "png"):
        assert write_report(report, tmp_path / f"a.{kind}")
    first, _ = pdf_pages(report, tmp_path)
    assert f"Lots released {lots} " in first and "nan" not in first


def test_what_is_stale_is_left_out_and_said(project, report, tmp_path):
    other = gather_report(project, NAMES["chase"], replications=2)
    assert not other.risk and "another plan" in other.left_out[0]
    tables = project.study.to_dict()
    tables["station"][0]["machines"] = 2
    stale = gather_report(replace(project, study=Study.from_dict(tables)), PLAN, replications=2)
    assert stale.model == "des" and "out of date" in stale.source
    assert "Front" not in stale.tables and not stale.risk
    assert len(stale.left_out) == 2 and stale.left_out[0] in pdf_pages(stale, tmp_path)[0]
    write_report(report, tmp_path / "out", "csv")
    assert "front.csv" in leftovers(write_report(stale, tmp_path / "out", "csv"))[0]


def test_a_locked_file_or_folder_is_named_and_nothing_changes(report, tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "Access is denied")

    (path := tmp_path / "a.xlsx").write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match=r"a\.xlsx.*open in Excel"):
        write_report(report, path)
    monkeypatch.setattr(DraftFile, "__enter__", refuse)
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(InputError, match=r"folder .* is read-only"):
        write_report(report, tmp_path, "csv")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
