from pathlib import Path

import pytest

import engine
from tests.files.autosched import edited, write_model


@pytest.mark.parametrize(("name", "start"), [("a.toml", b"name"), ("a.fabplan", b"PK")])
def test_the_name_chooses_between_a_study_and_a_project(answer, name, start):
    imported = engine.import_smt2020(write_model(Path("tiny")))
    found = answer("import-smt2020", "tiny", "-o", name)
    assert Path(name).read_bytes().startswith(start)
    assert engine.open_project(name).study == imported.study
    assert found["notes"] == list(imported.notes)
    assert (found["stations"], found["machines"]) == (4, 9)
    assert (found["steps"], found["wip_lots"]) == ({"chip": 5, "diode": 2}, {"chip": 1, "diode": 1})


def test_every_note_is_shown(cli):
    notes = engine.import_smt2020(write_model(Path("tiny"))).notes
    text = " ".join(cli("import-smt2020", "tiny", "-o", "a.toml", "--quiet")[1].split())
    assert notes and all(note in text for note in notes)


def test_a_bad_row_is_named_and_nothing_is_written(cli):
    write_model(Path("tiny"), edited("route_b.txt", "constant|10|", "constant|ten|"))
    status, output, messages = cli("import-smt2020", "tiny", "-o", "a.toml", "--json")
    assert (status, output) == (2, "")
    assert all(part in messages for part in ("tiny", "route_b.txt", "row 2", "PTIME", '"ten"'))
    assert not Path("a.toml").exists()
