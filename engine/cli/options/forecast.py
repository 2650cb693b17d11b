from argparse import ArgumentParser


def add_forecast(command: ArgumentParser) -> None:
    pass
