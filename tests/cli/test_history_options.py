import json
from argparse import ArgumentParser

from engine.cli.history import chosen_history, history_fields, history_paragraphs
from engine.cli.options.history import add_history_options


def test_options_reach_the_reader_and_what_was_done_is_said_once(tmp_path):
    file = tmp_path / "history.csv"
    days = [f"{day:02}/02/2026;{'' if day == 10 else '1,5'}" for day in range(1, 18)]
    file.write_text("\n".join(["Booked;A", *days]), encoding="utf-8")
    command = ArgumentParser()
    add_history_options(command)
    options = command.parse_args(["--period", "week", "--week-start", "Sun", "--date-order", "dmy"])
    read = chosen_history(file, options)

    assert read.history.values.tolist() == [[10.5, 10.5]]
    fields = json.loads(json.dumps(history_fields(read), allow_nan=False))
    assert fields["read"]["rows_read"] == 17
    assert fields["history"]["first_start"] == "2026-02-01"
    assert fields["history"]["filled"] == {"A": [2]}
    assert "\n".join(history_paragraphs(read)).count("Left out the last 3 days") == 1
