"""Reads a history of demand from a table of any usual shape."""

from engine.files.history.form import HISTORY_FORM
from engine.files.history.reader import ReadHistory, read_history

__all__ = ["HISTORY_FORM", "ReadHistory", "read_history"]
