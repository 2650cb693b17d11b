"""What a command changes in a study, for people and for programs."""

from collections.abc import Sequence

from engine.cli.layout import table
from engine.study.changes import Change

_MOST_SHOWN = 60


def changes_fields(changes: Sequence[Change]) -> list[dict[str, str]]:
    return [change._asdict() for change in changes]


def changes_table(changes: Sequence[Change]) -> str:
    if not changes:
        return "Nothing changes."
    shown = table(("What changes", "Before", "After"), changes[:_MOST_SHOWN], names=3)
    more = len(changes) - _MOST_SHOWN
    return shown + (f"\nand {more:,} more, which --json lists" if more > 0 else "")
