from argparse import ArgumentParser


def add_learn_demand(command: ArgumentParser) -> None:
    pass
