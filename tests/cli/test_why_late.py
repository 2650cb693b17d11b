import pytest

from engine import open_project

ASK = ("why-late", "small.fabplan", "--plan", "chase")


@pytest.mark.parametrize("output", ["cured.toml", "cured.fabplan"])
def test_the_saved_plan_is_cured(answer, output):
    found = answer(*ASK, "--product", "Logic", "--period", 2, "--fill-target", 0.9, "-o", output)
    assert found["missed"]["Logic"][1] and found["cause"] == found["causes"][0]["kind"]
    assert [each.name for each in open_project(output).study.plans][-1] == found["cured_plan"]
    if output.endswith(".fabplan"):
        same = ("--product", "Logic", "--period", 2, "--fill-target", 0.9)
        assert answer("why-late", output, "--plan", "chase, cured", *same)["cure"] is None


def test_the_text_gives_the_map_and_the_effect(cli):
    status, text, _ = cli(*ASK, "--with", "des", "--replications", 16)
    assert status == 0 and "Expected late lots" in text and "The plan's expected cost" in text


@pytest.mark.usefixtures("no_training")
def test_a_bad_question_is_refused_before_training(cli):
    for option, value, words in (("--product", "Logik", "Logic"), ("--period", 4, "from 1 to 3")):
        status, _, messages = cli("why-late", "small.toml", "--plan", "chase", option, value)
        assert status == 2 and words in messages
