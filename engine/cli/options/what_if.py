from argparse import ArgumentParser


def add_what_if(command: ArgumentParser) -> None:
    pass
