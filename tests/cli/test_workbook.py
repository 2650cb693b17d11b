from pathlib import Path

from engine import read_study
from engine.cli.options.workbook import TABLE_KINDS
from engine.files.workbook import FORMS


def test_a_study_goes_to_a_workbook_and_back(answer):
    assert "Stations" in answer("export-workbook", "small.toml", "-o", "fab.xlsx")["sheets"]
    found = answer("import-workbook", "fab.xlsx", "-o", "back.toml")
    assert read_study("back.toml") == read_study("small.toml")
    assert found["notes"] == [] and all(each["rows_read"] for each in found["read"])


def test_a_workbook_does_not_take_the_place_of_a_study(cli):
    before = Path("small.toml").read_bytes()
    status, _, messages = cli("export-workbook", "small.toml", "-o", "small.toml")
    assert (status, Path("small.toml").read_bytes()) == (2, before)
    assert ".xlsx" in messages


def test_a_table_says_what_it_read_and_changed(cli, answer):
    name = read_study("small.toml").stations[0].name
    Path("tools.csv").write_text(f"Station,Machines,Owner\n{name},17,Ann\nTotal,17,\n")
    arguments = "import-table", "small.toml", "tools.csv", "--as", "stations", "-o", "out.toml"
    found = answer(*arguments)
    assert [change["after"] for change in found["changes"]] == ["17"]
    assert [each["row"] for each in found["read"]["skipped"]] == [3]
    assert read_study("out.toml").stations[0].machines == 17
    assert "Owner" in cli(*arguments)[1]


def test_the_options_offer_every_kind_of_table():
    assert set(TABLE_KINDS) == set(FORMS)
