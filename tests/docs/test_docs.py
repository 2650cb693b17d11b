"""The docs' examples run, and their reference tables leave nothing out."""

import json
import re
import shlex
from importlib.util import find_spec
from pathlib import Path

import pytest

import engine
from engine import study
from engine.files.study_file import parse_study
from engine.metamodel.training import train
from engine.shopfloor.calibration.example import simulated_cycle_times
from engine.shopfloor.scans.example import example_log
from tests.files.autosched import write_model

ROOT = Path(__file__).parents[2]
PAGES = sorted(ROOT.glob("docs/*.md"))


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(name, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", page(name), re.MULTILINE | re.DOTALL)
    assert found
    return found


def _is_quoted(name, text):
    return f"`{name}" in text or (name.startswith("--") and re.search(rf"`[^`\n]* {name}\b", text))


def write_inputs():
    """The files that the examples take for the reader's own."""
    Path("SMT2020").mkdir()
    write_model(Path("SMT2020/HVLM"))
    Path("lots.csv").write_text("lot,product,step\nA1,Wafer,2\n", encoding="utf-8")
    reference = engine.open_project("reference-1").study
    Path("scans.csv").write_text(example_log(reference, days=10), encoding="utf-8")
    minutes = simulated_cycle_times(reference, {}, lots=60)
    Path("cycle-times.csv").write_text("\n".join(["cycle_minutes", *map(str, minutes)]), "utf-8")
    sales = (str(90 + week * 37 % 23) for week in range(60))
    Path("history.csv").write_text("\n".join(["Wafer", *sales]), encoding="utf-8")
    weeks = (f"{week + 1},100" for week in range(reference.horizon.periods))
    Path("demand.csv").write_text("\n".join(["Week,Wafer", *weeks]), encoding="utf-8")
    tables = reference.to_dict()
    tables["component"] = [{"name": "Blank", "price": 2}]
    tables["product"][0]["bill_of_materials"] = {"Blank": 25}
    tables["plan"][0]["name"] = "agreed"
    engine.write_study(engine.Study.from_dict(tables), "my-fab.toml")


@pytest.fixture(scope="module")
def trained_once():
    """Both pages train on the reference fab, which takes longer than all else that they do."""
    models = {}

    def remembered(fab, **settings):
        if fab not in models:
            models[fab] = train(fab, **settings)
        return models[fab]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("engine.cli.models.train", remembered)
        patch.setattr("engine.train", remembered)
        yield


@pytest.mark.usefixtures("trained_once")
def test_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_inputs()
    names = {}
    for block in blocks("python.md", "python"):
        exec(block, names)


@pytest.mark.usefixtures("trained_once")
def test_the_command_examples_run_and_the_page_has_every_option_and_field(cli):
    text = page("command-line.md")
    text += "".join(map(page, re.findall(r"^\|.*\]\(([a-z-]+\.md)[^)]*\) \|$", text, re.MULTILINE)))
    write_inputs()
    for line in "".join(blocks("command-line.md", "sh")).splitlines():
        _, command, *arguments = shlex.split(line)
        status, output, messages = cli(command, *arguments)
        assert status == 0, messages
        options = set(re.findall(r"--[a-z-]+", cli(command, "--help")[1])) - {"--help"}
        fields = json.loads(output) if "--json" in arguments else ()
        if command in ("capacity", "simulate", "purchases", "import-smt2020"):
            fields = json.loads(cli(command, *arguments, "--json")[1])
        assert [name for name in [*options, *fields] if not _is_quoted(name, text)] == []


def test_the_study_page_has_every_key():
    keys = {
        field.alias or name
        for record in study.__all__
        for name, field in getattr(study, record).model_fields.items()
    }
    assert [key for key in keys if f"`{key}`" not in page("study-file.md")] == []


def test_the_study_example_opens_and_its_faults_read_as_shown(cli):
    (example,), (shown,) = blocks("study-file.md", "toml"), blocks("study-file.md", "text")
    assert max(engine.capacity(parse_study(example.encode())).loads.values()) < 1
    faulty = example.replace("machines", "machnes").replace('"Furnace", ', '"Furnice", ')
    Path("my-fab.toml").write_text(faulty, encoding="utf-8")
    assert cli("capacity", "my-fab.toml") == (2, "", shown)


@pytest.mark.parametrize("path", [ROOT / "README.md", *PAGES], ids=lambda path: path.name)
def test_links_lead_to_a_file_and_a_heading(path):
    def leads_somewhere(file, heading):
        target = path.parent / file if file else path
        return target.exists() and (not heading or heading in anchors(target))

    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8"))
    assert [link for link in links if not leads_somewhere(*link)] == []


def anchors(path):
    headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def test_the_readme_leads_to_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [each.name for each in PAGES if f"(docs/{each.name})" not in readme] == []


def test_the_files_and_benchmarks_that_pages_name_exist():
    text = "".join(page(each.name) for each in PAGES)
    files = re.findall(r"[` ]((?:engine|planner_gui|tests|benchmarks|packaging)/[\w./]*\w)", text)
    modules = re.findall(r"python -m ([\w.]*\w)", text)
    assert [name for name in files if not (ROOT / name).exists()] == []
    assert [name for name in modules if not find_spec(name)] == []


def test_no_example_teaches_a_private_module():
    text = "".join(page(each.name) for each in PAGES)
    code = "".join(re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
    assert set(re.findall(r"\bengine\.(\w+)", code)) <= set(engine.__all__)
    assert "from engine." not in text
