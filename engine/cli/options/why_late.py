from argparse import ArgumentParser


def add_why_late(command: ArgumentParser) -> None:
    pass
