"""Each parser: the sound files that it starts from, and what is asked of it."""

import shutil
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from random import Random
from typing import NamedTuple

import engine
from benchmarks.fuzz.mutations import Scramble, mutated, unzipped, zipped
from benchmarks.fuzz.projects import project_seeds, use_project
from engine.files.examples import read_example
from engine.files.study_file import format_study, parse_study
from engine.files.workbook.forms import FORMS
from engine.tables.form import Choices, Question
from engine.tables.reader import preview
from tests.files.autosched import FILES as AUTOSCHED
from tests.files.autosched import write_model
from tests.small_fab import small_study
from tests.study.full_fab import full_tables
from tests.tables.kinds import KINDS
from tests.tables.savings import FILES, STYLES, saved

_READERS = (
    *(engine.read_cycle_times if kind == "cycle times" else KINDS[kind][0] for kind in KINDS),
    lambda path: preview(path, FORMS["routes"]),
    lambda path: _answering(engine.read_history, path),
    lambda path: _saves(_answering(engine.read_workbook, path).study),
)


class Target(NamedTuple):
    seeds: Callable[[Path], Iterator[bytes]]
    read: Callable[[bytes, Path], object]
    """Takes an input and a scratch folder."""
    mutate: Callable[[bytes, Random, Scramble], bytes] = mutated


def _file(content: bytes, folder: Path) -> Path:
    (folder / "input").write_bytes(content)
    return folder / "input"


def _saves(study: engine.Study) -> None:
    try:
        again = parse_study(format_study(study))
    except engine.InputError as error:
        raise AssertionError(f"a study was taken that cannot be saved: {error}") from None
    assert again == study, "saving changed the study"


def _studies() -> list[engine.Study]:
    examples = map(read_example, ("reference-1", "three-products"))
    return [small_study(), engine.Study.from_dict(full_tables()), *examples]


def _study_seeds(folder: Path) -> Iterator[bytes]:
    yield from map(format_study, _studies())
    yield format_study(engine.import_smt2020(write_model(folder / "seed")).study)
    yield format_study(small_study()).decode().encode("utf-16")


def _table_seeds(folder: Path) -> Iterator[bytes]:
    """An input's first byte chooses the reader."""
    draw = Random(1)
    for (number, (_, header, rows)), file in product(enumerate(KINDS.values()), FILES):
        styles = STYLES if file == "csv" else draw.sample(list(STYLES), 2)
        for style in styles if file != "pasted" else ():
            content = saved(header, rows, file, style, folder).read_bytes()
            yield bytes([number]) + content
            if style == "report":
                yield bytes([len(KINDS) + (header[0] == "Date")]) + content
    for study in _studies()[:2]:
        engine.write_workbook(study, folder / "seed.xlsx")
        yield bytes([len(_READERS) - 1]) + (folder / "seed.xlsx").read_bytes()


def _answering(read: Callable, path: Path) -> object:
    """Takes the last option of each question, which must then not be asked again."""
    answers: dict[str, str] = {}
    while True:
        try:
            return read(path, choices=Choices(**answers))
        except Question as question:
            if question.choice in answers or not hasattr(Choices(), question.choice):
                raise
            answers[question.choice] = question.options[-1][0]


def _read_table(content: bytes, folder: Path) -> None:
    if content:
        _READERS[content[0] % len(_READERS)](_file(content[1:], folder))


def _mutate_table(content: bytes, draw: Random, scramble: Scramble) -> bytes:
    reader = bytes([draw.randrange(len(_READERS))]) if draw.random() < 0.05 else content[:1]
    return reader + mutated(content[1:], draw, scramble)


def _smt2020_seeds(folder: Path) -> Iterator[bytes]:
    for mark in "\t;":
        yield zipped({name: text.replace("|", mark).encode() for name, text in AUTOSCHED.items()})


def _read_smt2020(content: bytes, folder: Path) -> None:
    """The zip is only the fuzzer's way to hold a folder."""
    try:
        members = unzipped(content)
    except Exception:
        return
    shutil.rmtree(model := folder / "model", ignore_errors=True)
    model.mkdir()
    for name in AUTOSCHED.keys() & members.keys():
        (model / name).write_bytes(members[name])
    _saves(engine.import_smt2020(model).study)


TARGETS = {
    "study": Target(
        _study_seeds,
        lambda content, folder: _saves(engine.read_study(_file(content, folder))),
        lambda content, draw, scramble: mutated(content, draw, scramble, ".toml"),
    ),
    "project": Target(project_seeds, lambda content, folder: use_project(_file(content, folder))),
    "tables": Target(_table_seeds, _read_table, _mutate_table),
    "smt2020": Target(_smt2020_seeds, _read_smt2020),
}
