"""Translates the AutoSched tables of the SMT2020 testbed into a study."""

from engine.files.smt2020.importer import Imported, import_smt2020

__all__ = ["Imported", "import_smt2020"]
