from argparse import ArgumentParser


def add_operation_times(command: ArgumentParser) -> None:
    pass
