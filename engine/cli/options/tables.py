from argparse import ArgumentParser


def add_table_options(command: ArgumentParser) -> None:
    pass
