import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import engine
from engine import InputError, Project, open_project, save_project
from engine.files import archive
from engine.files.project_file import VERSION, load_project, parse_project
from tests.builders import build_study
from tests.small_fab import small_study

SAMPLES = Path(__file__).parents[1] / "samples"


@pytest.fixture
def saved(small_project, tmp_path):
    path = tmp_path / "week 12 – 工場.fabplan"
    save_project(small_project, path)
    return path


def rewrite(path, member, change):
    """`change` is new content, None to drop the member, or a function that edits its JSON."""
    with zipfile.ZipFile(path) as old:
        members = {name: old.read(name) for name in old.namelist()}
    if callable(change):
        data = json.loads(members[member])
        change(data)
        change = json.dumps(data).encode()
    members[member] = change
    path.write_bytes(archive.pack({k: v for k, v in members.items() if v is not None}))


def test_saving_then_opening_changes_nothing(small_project, saved):
    assert load_project(saved) == small_project
    assert zipfile.ZipFile(saved).namelist() == [
        "manifest.json",
        "study.toml",
        "metamodels/flow.json",
        "front.json",
    ]


def test_stale_parts_are_kept_and_known_to_be_stale(small_project, saved):
    save_project(replace(small_project, study=build_study()), saved)
    project = load_project(saved)
    assert project.metamodels == small_project.metamodels
    assert project.current_metamodel() is None
    assert not project.front.is_current(project.study)


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_the_sample_of_each_format_opens_whole_and_scores_without_training(version):
    project = load_project(SAMPLES / f"format-{version}.fabplan")
    assert project.study == small_study()
    assert project.front.is_current(project.study)
    point = project.front.points[-1]
    plan = engine.Plan(
        name="p", releases=dict(zip(["Logic", "Memory"], point.releases, strict=True))
    )
    cost = engine.evaluate(project.study, project.current_metamodel(), plan)["p"].cost_mean
    stored = point.score.cost_mean
    assert abs(cost.value - stored.value) < 4 * (cost.standard_error + stored.standard_error)


@pytest.mark.parametrize(
    ("member", "change", "message"),
    [
        ("manifest.json", None, "is not a Fabplan project"),
        ("manifest.json", b'{"name": "a browser extension"}', "is not a Fabplan project"),
        ("manifest.json", b"[" * 100_000, "manifest.json: is damaged"),
        ("manifest.json", lambda m: m.update(version=VERSION + 1, more=1), "a newer Fabplan"),
        ("manifest.json", lambda m: m.update(version="1"), "no usable version"),
        ("manifest.json", lambda m: m.update(metamodels=["oracle"]), 'unknown kind, "oracle"'),
        ("study.toml", None, "study.toml: is missing"),
        ("study.toml", b"name = 3\n", "study.toml, name: must be text"),
        ("metamodels/flow.json", None, "metamodels/flow.json: is missing"),
        ("metamodels/flow.json", lambda m: m.pop("fab_hash"), "flow.json, fab_hash: is damaged"),
        ("metamodels/flow.json", lambda m: m.update(name="des"), "flow.json"),
        ("front.json", b'{"points": [', "front.json: is damaged"),
        ("front.json", lambda f: f["points"][0]["releases"].pop(), "plan 1: is damaged"),
        ("front.json", lambda f: f["points"][1]["releases"][1].pop(), "plan 2: is damaged"),
        ("front.json", lambda f: f["points"][0].update(releases=[[-1] * 3] * 2), "impossible"),
        ("front.json", lambda f: f["points"][0]["score"]["product_fill_rates"].pop(), "not fit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_foreign_newer_or_damaged_project_is_refused(saved, member, change, message):
    rewrite(saved, member, change)
    with pytest.raises(InputError) as raised:
        open_project(saved)
    assert raised.value.file == str(saved)
    assert message in str(raised.value)


def test_a_file_cut_anywhere_is_refused(saved):
    content = saved.read_bytes()
    for length in [*range(4, len(content), 499), len(content) - 1]:
        with pytest.raises(InputError, match="cut short"):
            parse_project(content[:length])


def test_no_changed_byte_gives_another_project_or_a_traceback(saved):
    project = Project(build_study())
    save_project(project, saved)
    content, refused = saved.read_bytes(), 0
    for position in range(len(content)):
        for flipped in (0x01, 0x04, 0xFF):
            changed = bytearray(content)
            changed[position] ^= flipped
            try:
                assert parse_project(bytes(changed)) == project
            except InputError:
                refused += 1
    assert refused > len(content)


def test_a_member_past_the_size_limit_is_not_unpacked(saved, monkeypatch):
    monkeypatch.setattr(archive, "MOST_BYTES", 500)
    with pytest.raises(InputError, match=r"study\.toml: unpacks to more than"):
        load_project(saved)


def test_a_project_zipped_again_by_another_tool_opens(small_project, saved):
    buffer = io.BytesIO()
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(buffer, "w") as new:
        new.mkdir("metamodels")
        for name in reversed(old.namelist()):
            new.writestr(name, old.read(name))
    assert parse_project(buffer.getvalue()) == small_project
