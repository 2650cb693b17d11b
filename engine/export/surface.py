"""Something to draw on, so that a chart looks the same in a PDF and in a picture."""

import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from engine.export.report import INK

Point = tuple[float, float]
Localiser = Callable[[str], str]
"""Rewrites the numbers in a text as its reader writes them."""

LEADING = 1.35


class Box(NamedTuple):
    """In points, from the top left."""

    left: float
    top: float
    right: float
    bottom: float

    def corners(self) -> list[Point]:
        left, top, right, bottom = self
        return [(left, top), (right, top), (right, bottom), (left, bottom)]


class Type(NamedTuple):
    size: float = 9
    colour: str = INK
    bold: bool = False


class Surface(ABC):
    """Text is always plain. Each letter is set in the best font that has it."""

    def __init__(self, localised: Localiser) -> None:
        self.localised = localised

    @abstractmethod
    def line(self, points: Sequence[Point], colour: str, width: float) -> None: ...

    @abstractmethod
    def fill(self, corners: Sequence[Point], colour: str) -> None: ...

    @abstractmethod
    def _font(self, letter: str, bold: bool) -> str | None: ...

    @abstractmethod
    def _measure(self, text: str, font: str, size: float) -> float: ...

    @abstractmethod
    def _set(self, at: Point, text: str, font: str, look: Type) -> None: ...

    def width(self, text: str, look: Type) -> float:
        return sum(self._measure(run, font, look.size) for font, run in self._runs(text, look.bold))

    def text(self, at: Point, text: str, look: Type, anchor: float = 0) -> None:
        """On a baseline. `anchor` is 0 to start at the point, and 1 to end there."""
        x = at[0] - anchor * self.width(text, look)
        for font, run in self._runs(text, look.bold):
            self._set((x, at[1]), run, font, look)
            x += self._measure(run, font, look.size)

    def fitted(self, text: str, look: Type, room: float) -> str:
        """Similar names often differ at one end, so the middle goes."""
        shown, kept = text, min(len(text), int(room))
        while self.width(shown, look) > room and kept > 2:
            kept -= 1 + kept // 20
            shown = f"{text[: kept - kept // 3]}…{text[len(text) - kept // 3 :]}"
        return shown

    def wrapped(self, text: str, look: Type, room: float) -> list[str]:
        lines: list[str] = []
        for word in text.split():
            if lines and self.width(f"{lines[-1]} {word}", look) <= room:
                lines[-1] += f" {word}"
            else:
                lines.append(self.fitted(word, look, room))
        return lines

    def _runs(self, text: str, bold: bool) -> list[tuple[str, str]]:
        letters = "".join(self._stand_in(x, bold) for x in unicodedata.normalize("NFC", text))
        runs = groupby(letters, lambda letter: self._font(letter, bold))
        return [(font, "".join(run)) for font, run in runs if font]

    def _stand_in(self, letter: str, bold: bool) -> str:
        """A letter that no font has loses its accent, or else is given by its number."""
        if letter.isspace() or not letter.isprintable():
            return " " * letter.isspace()
        if self._font(letter, bold):
            return letter
        plain = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
        return plain or f"[U+{ord(letter):04X}]"


def tint(colour: str, share: float) -> str:
    """On white."""
    return "#" + bytes(round(255 - share * (255 - x)) for x in bytes.fromhex(colour[1:])).hex()
