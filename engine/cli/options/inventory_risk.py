from argparse import ArgumentParser


def add_inventory_risk(command: ArgumentParser) -> None:
    pass
