import io
import json
import math
import pickle
import subprocess
import sys
import typing
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from pydantic import BaseModel, TypeAdapter

import engine
from engine import InputError, Project, archive, open_project, save_project
from engine.files import stored_parts
from engine.files.findings import FINDINGS
from engine.files.project_file import VERSION, load_project, parse_project
from engine.metamodel.flow.model import FlowMetamodel
from engine.metamodel.moments.model import MomentMetamodel
from engine.planning.front import Front
from engine.study import Distribution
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
        ("manifest.json", lambda m: m.update(version=VERSION + 1, more=1), "a newer Fabplan"),
        ("study.toml", None, "study.toml: is missing"),
        ("study.toml", b"name = 3\n", "study.toml, name: must be text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_newer_project_or_one_with_a_damaged_study_is_refused(saved, member, change, message):
    rewrite(saved, member, change)
    with pytest.raises(InputError) as raised:
        open_project(saved)
    assert raised.value.file == str(saved)
    assert message in str(raised.value)


@pytest.mark.parametrize("members", [{"a.txt": b""}, {"manifest.json": b'{"name": "an add-on"}'}])
def test_another_programs_zip_is_refused(members):
    with pytest.raises(InputError, match="is not a Fabplan project"):
        parse_project(archive.pack(members))


def setting(*path, to):
    def change(data):
        for key in path[:-1]:
            data = data[key]
        data[path[-1]] = to

    return change


FLOW, FRONT = "metamodels/flow.json", "front.json"
CORRECTION = {"usual_load": 1, "snapshot_mark": "", "cycle_minutes": [1, 1], "most_lots": [1, 1]}


@pytest.mark.parametrize(
    ("member", "change", "message"),
    [
        (FLOW, None, "flow.json: is missing"),
        (FLOW, pickle.dumps(print), "flow.json: is damaged"),
        (FLOW, lambda m: m.pop("fab_hash"), "flow.json, fab_hash: is damaged"),
        (FLOW, setting("name", to="des"), 'a metamodel named "des"'),
        (FLOW, setting("seed", to=2**64), "flow.json, seed"),
        (FLOW, setting("parameters", "noise_gain", to=math.nan), "parameters.noise_gain"),
        (FLOW, setting("parameters", "tick_minutes", to=math.inf), "parameters.tick_minutes"),
        (FLOW, setting("parameters", "stations", 0, "stages", to=-1), "stations.0.stages"),
        (FLOW, setting("trained_range", "peak_load", to=1e300), "peak_load: is damaged"),
        (FLOW, lambda m: m["parameters"]["stations"].pop(), "does not fit"),
        (FLOW, lambda m: m["validation"]["checks"][0]["comparison"]["days"].pop(), "in length"),
        (
            FLOW,
            lambda m: m.update(
                fab_hash="stale",
                parameters=m["parameters"] | {"correction": CORRECTION | {"weights": [[1], [1]]}},
            ),
            "parameters.correction: is damaged",
        ),
        (FRONT, b'{"points": [', "front.json: is damaged"),
        (FRONT, b"[" * 100_000, "front.json: is damaged"),
        (FRONT, setting("points", to=[0] * 20_000), "20,000 of its values are faulty"),
        (FRONT, lambda f: f["points"][0]["releases"].pop(), "points.0: is damaged"),
        (FRONT, lambda f: f["points"][1]["releases"][1].pop(), "points.1.releases: is damaged"),
        (FRONT, setting("points", 0, "releases", to=[[1] * 4] * 2), "2 products and 3 periods"),
        (FRONT, setting("points", 0, "releases", 0, 0, to=-1), "impossible number of lots"),
        (FRONT, setting("points", 0, "releases", 0, 0, to=10**400), "impossible"),
        (FRONT, lambda f: f["points"][0]["score"]["product_fill_rates"].pop(), "in length"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_part_is_named_and_all_else_opens(small_project, saved, member, change, message):
    rewrite(saved, member, change)
    project = open_project(saved)
    gone = {"metamodels": {}} if member == FLOW else {"front": None}
    assert project == replace(small_project, **gone)
    (sentence,) = project.lost
    assert sentence.startswith("The flow metamodel" if member == FLOW else "The trade-off")
    assert message in sentence


def test_a_finding_that_does_not_fit_its_study_is_left_out(small_project, saved):
    study, point = small_project.study, small_project.front.points[0]
    curve = {"name": "Level", "points": [point.model_dump() | {"safety": 0}]}
    finding = engine.Baselines(
        curves=[curve], fill_rate=0.9, lead_days=(1, 1), score_hash=study.score_hash(), seed=1
    )
    save_project(whole := small_project.with_finding(finding), saved)
    assert load_project(saved) == whole
    longer = setting("curves", 0, "points", 0, "releases", to=[[1] * 4] * 2)
    rewrite(saved, "findings/baselines.json", longer)
    project = load_project(saved)
    assert project == small_project and "curves.0.points.0: is damaged" in project.lost[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (None, "The list of results"),
        (b"[" * 100_000, "The list of results"),
        (setting("front", to=[]), "The list of results"),
        (setting("metamodels", to=["flow", "oracle", "flow"]), 'unknown kind, "oracle"'),
        (setting("findings", to=["../../oracle"]), 'unknown kind, "../../oracle"'),
    ],
    ids=range(5),
)
def test_a_damaged_manifest_costs_no_result(small_project, saved, change, message):
    rewrite(saved, "manifest.json", change)
    project = open_project(saved)
    assert project == small_project and message in "".join(project.lost)


def test_a_file_that_is_cut_short_gives_all_that_lies_before_the_cut(small_project, saved):
    content = saved.read_bytes()
    listed = zipfile.ZipFile(saved)
    _, _, *ends = *(info.header_offset for info in listed.infolist()), listed.start_dir
    for length in {*range(4, len(content), 499), *ends, *(end - 1 for end in ends)}:
        has_study, has_model, has_front = (length >= end for end in ends)
        if not has_study:
            with pytest.raises(InputError, match="cut short"):
                parse_project(content[:length])
            continue
        project = parse_project(content[:length])
        assert project.study == small_project.study
        assert (bool(project.metamodels), bool(project.front)) == (has_model, has_front)
        assert len(project.lost) == 2 - has_model - has_front


def test_no_changed_byte_gives_another_project_or_a_traceback(saved):
    project = Project(build_study())
    save_project(project, saved)
    content, refused = saved.read_bytes(), 0
    for position in range(len(content)):
        changed = bytearray(content)
        changed[position] ^= (0x01, 0x04, 0xFF)[position % 3]
        try:
            assert parse_project(bytes(changed)) == project
        except InputError:
            refused += 1
    assert refused > len(content) / 4


@pytest.mark.parametrize(
    ("limit", "value"), [("MOST_PART_BYTES", 500), ("MOST_PART_VALUES", 50)], ids=["size", "values"]
)
def test_a_part_past_a_limit_is_neither_read_nor_saved(
    small_project, saved, monkeypatch, limit, value
):
    before = saved.read_bytes()
    monkeypatch.setattr(stored_parts, limit, value)
    assert ["the limit of" in sentence for sentence in load_project(saved).lost] == [True, True]
    with pytest.raises(InputError, match=r"flow\.json: .* the limit of"):
        save_project(small_project, saved)
    assert saved.read_bytes() == before


def test_a_command_lists_what_was_lost_among_its_cautions(saved, cli):
    rewrite(saved, FRONT, b"{")
    status, output, _ = cli("capacity", saved, "--json")
    assert status == 0
    assert ["The trade-off is lost" in each for each in json.loads(output)["cautions"]] == [True]


def test_opening_writes_nothing_and_runs_nothing(saved, tmp_path):
    """Python's audit hooks see every write, process, socket and unpickling, in any library."""
    for member in ("../outside.txt", "/absolute.txt", "sitecustomize.py"):
        rewrite(saved, member, b"raise SystemExit(3)")
    rewrite(saved, FRONT, pickle.dumps(print))
    script = """
import os, sys
from engine import open_project
open_project(sys.argv[2])  # loads the modules
def watch(event, details):
    writes = event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR)
    acts = event.startswith(("os.", "subprocess", "socket", "pickle", "exec", "ctypes"))
    if writes or (acts and event != "os.listdir"):
        print(event)
sys.addaudithook(watch)
open_project(sys.argv[1])
"""
    command = [sys.executable, "-c", script, saved, SAMPLES / "format-1.fabplan"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (0, "")
    assert "Caution: " in run.stderr and "The trade-off is lost" in run.stderr
    assert list(tmp_path.iterdir()) == [saved]


def test_a_project_zipped_again_by_another_tool_opens(small_project, saved):
    buffer = io.BytesIO()
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(buffer, "w") as new:
        new.mkdir("metamodels")
        for name in reversed(old.namelist()):
            new.writestr(name, old.read(name))
    assert parse_project(buffer.getvalue()) == small_project


def records_within(annotation, found):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        if annotation not in found:
            found.add(annotation)
            for field in annotation.model_fields.values():
                records_within(field.annotation, found)
    else:
        for inner in typing.get_args(annotation):
            records_within(inner, found)
    return found


def test_every_stored_field_that_is_saved_as_null_takes_null_back():
    stored = set()
    for part in (*FINDINGS.values(), Front, FlowMetamodel, MomentMetamodel):
        records_within(part, stored)
    refusing = []
    for record in stored:
        for name, field in record.model_fields.items():
            if field.default is None:
                try:
                    TypeAdapter(field.rebuild_annotation()).validate_python(None)
                except ValueError:
                    refusing.append(f"{record.__name__}.{name}")
    assert Distribution in stored and refusing == []
