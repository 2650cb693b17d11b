from argparse import ArgumentParser


def add_export(command: ArgumentParser) -> None:
    pass
