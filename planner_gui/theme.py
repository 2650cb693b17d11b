"""Every colour, light and dark. Data colours start from Okabe and Ito's colour-blind-safe set.

The names hold the colours of the theme in use, so read them when painting.
"""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from planner_gui.style_sheet import STYLE_SHEET

PAGE = "#f2f4f7"
CARD = "#ffffff"
LINE = "#dbe0e7"
GRID = "#edf0f4"
TEXT = "#1b2533"
MUTED = "#596677"
FADED = "#a3adba"
EDGE = "#808b9a"
ACCENT = "#006ba8"
ACCENT_DARK = "#005183"
ACCENT_TINT = "#e2f0f9"
CAUTION = "#7a4a00"
CAUTION_TINT = "#fff3d9"
FAULT = "#a82f00"
FAULT_TINT = "#ffe4d9"

SIDEBAR = "#152436"
SIDEBAR_RAISED = "#263b54"
SIDEBAR_TEXT = "#fbfdff"
SIDEBAR_FOCUS = "#8fd0f7"
SIDEBAR_MUTED = "#a9b8cb"

RELEASES = "#56b4e9"
METAMODEL = ACCENT
SIMULATION = "#e69f00"
DEMAND = TEXT
CAPACITY = "#d55e00"
OWN_PLAN = "#cc79a7"
DONE = "#009e73"
STALE = SIMULATION
BUSY = "#bfe1f5"
OVERLOAD = "#f5a76c"
FROZEN = "#7d8fb3"
FROZEN_TINT = "#e4e8f4"

# Colours that are equal in one theme are equal in the other, which lets `current` translate them.
DARK = {
    "PAGE": "#14181f",
    "CARD": "#1e242d",
    "LINE": "#39424f",
    "GRID": "#2a313c",
    "TEXT": "#e8ecf2",
    "MUTED": "#a9b4c3",
    "FADED": "#687485",
    "EDGE": "#788596",
    "ACCENT": "#86cbf7",
    "ACCENT_DARK": "#bfe4fc",
    "ACCENT_TINT": "#1f3a50",
    "CAUTION": "#f5cd7a",
    "CAUTION_TINT": "#40320f",
    "FAULT": "#ffab8f",
    "FAULT_TINT": "#4d2317",
    "SIDEBAR": "#0b111a",
    "SIDEBAR_RAISED": "#202f43",
    "SIDEBAR_TEXT": "#fbfdff",
    "SIDEBAR_FOCUS": "#8fd0f7",
    "SIDEBAR_MUTED": "#a9b8cb",
    "RELEASES": "#286da6",
    "METAMODEL": "#86cbf7",
    "SIMULATION": "#c4880f",
    "DEMAND": "#e8ecf2",
    "CAPACITY": "#e8661a",
    "OWN_PLAN": "#c05aa8",
    "DONE": "#2f9e5f",
    "STALE": "#c4880f",
    "BUSY": "#245273",
    "OVERLOAD": "#a8500f",
    "FROZEN": "#8b90a0",
    "FROZEN_TINT": "#30364a",
}
LIGHT: dict[str, str] = {name: globals()[name] for name in DARK}
_NAMES = {colour: name for colours in (LIGHT, DARK) for name, colour in colours.items()}


def current(colour: str | QColor) -> QColor:
    """A colour of either theme as the one in use has it, and as opaque as it was."""
    given = QColor(colour)
    if (name := _NAMES.get(given.name())) is None:
        return given
    now = QColor(globals()[name])
    now.setAlpha(given.alpha())
    return now


def tint(colour: str, opacity: float) -> QColor:
    tinted = current(colour)
    tinted.setAlphaF(opacity)
    return tinted


def is_dark() -> bool:
    return DARK["PAGE"] == PAGE


def apply(application: QApplication, *, dark: bool = False) -> None:
    globals().update(colours := DARK if dark else LIGHT)
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(_palette())
    application.setStyleSheet(STYLE_SHEET.substitute(colours))


def _palette() -> QPalette:
    palette, role = QPalette(QColor(GRID if is_dark() else CARD), QColor(PAGE)), QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText, role.HighlightedText, role.ToolTipText)
    for text in texts:
        palette.setColor(text, TEXT)
        palette.setColor(QPalette.ColorGroup.Disabled, text, FADED)
    palette.setColor(role.Base, CARD)
    palette.setColor(role.AlternateBase, PAGE)
    palette.setColor(role.Highlight, BUSY)
    palette.setColor(role.Accent, ACCENT)
    palette.setColor(role.Link, ACCENT)
    palette.setColor(role.PlaceholderText, MUTED)
    return palette
