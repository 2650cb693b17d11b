"""The errors that the engine raises on purpose."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input.

    `place` is for people: 'station "S3", process_minutes.sd'. `path` is the same place for
    programs: ("station", 2, "process_minutes", "sd"). Either may be empty.
    """

    place: str
    cause: str
    path: KeyPath = ()

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class InputError(ValueError):
    """Input that cannot be used, with every fault that was found in it."""

    def __init__(
        self, faults: str | Iterable[Fault], file: str | PathLike[str] | None = None
    ) -> None:
        self.faults = (Fault("", faults),) if isinstance(faults, str) else tuple(faults)
        self.file = None if file is None else str(file)
        super().__init__(self.faults, self.file)

    def in_file(self, file: str | PathLike[str]) -> "InputError":
        return InputError(self.faults, file)

    def __str__(self) -> str:
        prefix = f"{self.file}: " if self.file else ""
        if len(self.faults) == 1:
            return f"{prefix}{self.faults[0]}"
        listed = "".join(f"\n  {fault}" for fault in self.faults)
        return f"{prefix}{len(self.faults)} faults{listed}"


class NoFigure(InputError):
    """A metamodel's prediction for a plan is impossible, so it gives no figure at all."""


class Cancelled(Exception):
    """A long call stopped because its `Progress` was cancelled."""
