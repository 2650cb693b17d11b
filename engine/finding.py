"""What an analysis of the factory's data found, in a form that a project can keep."""

from typing import ClassVar

from engine.study.fields import Record


class Finding(Record):
    """A project holds the latest of each kind. Kinds are listed in `engine.files.findings`."""

    kind: ClassVar[str]
