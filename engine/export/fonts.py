"""Finds, for each letter, a font of this system that has it."""

import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import reportlab
from PIL import ImageFont

# Text faces first, then those for Chinese, Japanese and Korean. Any other font comes after them.
_REGULAR = (
    *("segoeui", "arial", "liberationsans-regular", "notosans-regular", "dejavusans", "vera"),
    *("msyh", "yugothr", "meiryo", "msgothic", "malgun", "simsun", "arial unicode", "pingfang"),
    *("notosanscjk-regular", "wqy-microhei", "wqy-zenhei", "droidsansfallbackfull", "nanumgothic"),
)
_BOLD = (
    *("segoeuib", "arialbd", "arial bold", "liberationsans-bold", "notosans-bold"),
    *("dejavusans-bold", "verabd"),
)
# The first draws a box for every letter, and the second has no outlines.
_UNUSABLE = ("lastresort", "emoji")
_NO_LETTER = "\U0010fffe"


def fonts_with(letter: str, bold: bool) -> Iterator[Path]:
    """The best first."""
    return (file for file in _ranked(bold) if _has(file, letter))


def font_folders() -> list[Path]:
    home, windows = Path.home(), Path(os.environ.get("WINDIR", "C:/Windows"))
    data = Path(os.environ.get("XDG_DATA_HOME") or home / ".local/share")
    return [
        *(windows / "Fonts", home / "AppData/Local/Microsoft/Windows/Fonts"),
        *(Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library/Fonts"),
        *(
            Path("/usr/share/fonts"),
            Path("/usr/local/share/fonts"),
            data / "fonts",
            home / ".fonts",
        ),
        Path(reportlab.__file__).parent / "fonts",
    ]


@cache
def _ranked(bold: bool) -> list[Path]:
    files = [
        Path(folder, name)
        for top in font_folders()
        for folder, _, names in os.walk(top)
        for name in names
        if name.lower().endswith((".ttf", ".ttc", ".otf"))
        and not any(word in name.lower() for word in _UNUSABLE)
    ]
    rank = {name: at for at, name in enumerate((*(_BOLD if bold else ()), *_REGULAR))}
    # Of one family's files, the plain one tends to have the shortest name.
    return sorted(files, key=lambda f: (rank.get(f.stem.lower(), len(rank)), len(f.stem), f))


def _has(file: Path, letter: str) -> bool:
    """A font draws every letter that it lacks as the same box."""
    try:
        font = _probe(file)
        drawn = bytes(font.getmask(letter))
        return letter == " " or (any(drawn) and drawn != bytes(font.getmask(_NO_LETTER)))
    except (OSError, ValueError):
        return False


@cache
def _probe(file: Path) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(file, 16, layout_engine=ImageFont.Layout.BASIC)
