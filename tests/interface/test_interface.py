"""The public interface only grows, and docs/python.md names all of it."""

import inspect
import re

import pytest

import engine
from tests.interface import snapshot
from tests.interface.members import PAGE, listed_members, member, owner_at
from tests.interface.promises import broken


def test_no_promise_is_broken():
    if faults := broken(snapshot.kept(), snapshot.current()):
        pytest.fail("\n  ".join([snapshot.PROMISE, *faults]), pytrace=False)


def test_every_addition_is_recorded():
    if added := sorted(set(snapshot.current()) - set(snapshot.kept())):
        advice = f"If these are meant to be kept for good, record them with `{snapshot.RENEW}`:"
        pytest.fail("\n  ".join([advice, *added]), pytrace=False)


def test_the_page_has_every_name_and_parameter():
    text = PAGE.read_text(encoding="utf-8").partition("\n## Functions\n")[2]
    for name in engine.__all__:
        if inspect.isclass(found := getattr(engine, name)):
            assert re.search(rf"^\| [^|]*`{name}`", text, re.MULTILINE), name
            continue
        shown = re.search(rf"`{name}\((.*?)\)`", text)
        assert shown, name
        taken = inspect.signature(found).parameters
        own = [each for each in taken if each not in ("seed", "threads", "progress")]
        assert re.findall(r"\w+", shown[1]) == own, name


def test_every_member_on_the_page_exists():
    for path, name in listed_members():
        if name != f"{path}()":
            member(owner_at(path), name)


def test_a_private_name_is_not_offered():
    assert not hasattr(engine, "Scorer")


OLD = [
    "f(a, b=1, *, c, population=64)",
    "g().h.i(a)",
    "Score.cost",
    "Lost: class, ValueError",
    "cli run",
    "cli run --out: -o, value, required",
    "cli run --start: value, choice a, choice b, default a",
]


@pytest.mark.parametrize(
    ("at", "line", "breaks"),
    [
        (0, "f(a, b=1, d=2, *, c, e=None, population=64)", False),
        (0, "f(a, b=1, c=0, *, population=32)", False),
        (0, "f(a, *, b=1, c, population=64)", True),
        (0, "f(a, d=2, b=1, *, c, population=64)", True),
        (0, "f(z, b=1, *, c, population=64)", True),
        (0, "f(a, b=2, *, c, population=64)", True),
        (0, "f(a, b=1, *, c, population)", True),
        (0, "f(a, b=1, *, c, d, population=64)", True),
        (0, "f(a, /, b=1, *, c, population=64)", True),
        (1, "g().h.i(a, b=1)", False),
        (2, "Score.costs", True),
        (2, "Score.cost()", True),
        (3, "Lost: class, InputError, ValueError", False),
        (3, "Lost: class", True),
        (5, "cli run --out: -o, value", False),
        (5, "cli run --out: value, required", True),
        (5, "cli run --out: -o, value, choice a, required", True),
        (6, "cli run --start: value, choice a, choice b, choice c, default a", False),
        (6, "cli run --start: value, choice a, default a", True),
        (6, "cli run --start: value, choice a, choice b, default b", True),
        (7, "cli run --new: value", False),
        (7, "cli run --new: value, required", True),
        (7, "cli run argument 1: value, required", True),
        (7, "cli walk --new: value, required", False),
    ],
)
def test_additions_are_told_from_breaks(at, line, breaks):
    assert bool(broken(OLD, [*OLD[:at], line, *OLD[at + 1 :]])) == breaks
