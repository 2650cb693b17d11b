from argparse import ArgumentParser


def add_risk(command: ArgumentParser) -> None:
    pass
