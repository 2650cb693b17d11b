from argparse import ArgumentParser


def add_best_plan(command: ArgumentParser) -> None:
    pass


def add_drug_schedule(command: ArgumentParser) -> None:
    pass
