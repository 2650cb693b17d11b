"""`fabplan-cli export`."""

from pathlib import Path

import openpyxl
import pytest


def test_a_plan_of_the_front_goes_to_excel_and_comes_back(answer, small_project, no_training):
    done = answer("export", "small.fabplan", "--front", 1, "-o", "a.xlsx", "--replications", 8)
    assert (done["model"], done["files"], done["left_out"]) == ("flow", ["a.xlsx"], [])
    rows = list(openpyxl.load_workbook("a.xlsx")["Release plan"].values)[1:]
    assert tuple(row[2:] for row in rows) == small_project.front.points[0].releases
    answer("import-table", "small.toml", "a.xlsx", "--as", "plans", "-o", "back.toml")
    assert "front 1" in Path("back.toml").read_text()


def test_a_study_without_a_metamodel_is_simulated(answer, no_training):
    common = "--plan", "chase", "--replications", 4, "--seed", 3
    done = answer("export", "small.toml", *common, "-o", "out", "--as", "csv", "--separator", "tab")
    scored = answer("evaluate", "small.toml", *common, "--with", "des")["plans"]["chase"]
    assert done["model"] == "des"
    assert done["figures"]["Expected cost"]["value"] == pytest.approx(scored["cost_mean"])
    assert "chase\tLogic\t8\t10\t12" in Path("out/release-plan.csv").read_text("utf-8-sig")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o a.docx", ".xlsx or .pdf"),
        ("-o small.fabplan --as pdf", "must end in .pdf"),
        ("-o small.toml --as png", "need a folder"),
        ("-o none/a.pdf", "no folder"),
        ("-o a.pdf --decimal ,", "only for CSV"),
        ("-o a --as csv --decimal , --separator ,", "both be a comma"),
    ],
)
def test_bad_requests_write_nothing(cli, options, cause):
    status, _, message = cli("export", "small.fabplan", "--plan", "chase", *options.split())
    assert status == 2 and cause in message and len(list(Path().iterdir())) == 2
