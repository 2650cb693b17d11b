"""A fab's own tables: one merged into a study, or all of them as a workbook."""

from engine.files.workbook.forms import FORMS
from engine.files.workbook.reading import Imported, Loaded, import_table, read_workbook
from engine.files.workbook.writing import write_workbook

__all__ = ["FORMS", "Imported", "Loaded", "import_table", "read_workbook", "write_workbook"]
