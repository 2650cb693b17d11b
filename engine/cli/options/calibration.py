from argparse import ArgumentParser


def add_calibrate(command: ArgumentParser) -> None:
    pass
