"""What a command gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

# Exit statuses. The last two are those that a shell gives for the signals.
OUT_OF_MEMORY, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141


@dataclass(frozen=True)
class Answer:
    """One result in two forms: `fields` for --json, and `paragraphs` for people."""

    fields: dict[str, Any]
    paragraphs: Sequence[str]
    cautions: Sequence[str] = ()
