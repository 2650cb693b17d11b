from argparse import ArgumentParser


def add_import_workbook(command: ArgumentParser) -> None:
    pass


def add_export_workbook(command: ArgumentParser) -> None:
    pass


def add_import_table(command: ArgumentParser) -> None:
    pass
