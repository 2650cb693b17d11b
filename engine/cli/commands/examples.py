"""`fabplan-cli examples`."""

from argparse import Namespace

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.layout import table
from engine.files.examples import example_names, example_text, read_example
from engine.files.text import decode


def run(options: Namespace, console: Console) -> Answer:
    if options.name is not None:
        text = decode(example_text(options.name))
        return Answer({"name": options.name, "study": text}, [text.rstrip("\n")])
    titles = {name: read_example(name).name for name in example_names()}
    listing = table(["Name", "Study"], titles.items(), names=2)
    return Answer({"examples": titles}, [listing, "Any of these names may stand for FILE."])
