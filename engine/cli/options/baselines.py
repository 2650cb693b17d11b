from argparse import ArgumentParser


def add_baselines(command: ArgumentParser) -> None:
    pass
