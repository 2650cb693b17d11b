"""Every colour, and the style sheet. Data colours are Okabe and Ito's colour-blind-safe set."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

PAGE = "#f2f4f7"
CARD = "#ffffff"
LINE = "#dbe0e7"
GRID = "#edf0f4"
TEXT = "#1b2533"
MUTED = "#5d6a7b"
FADED = "#a3adba"
ACCENT = "#0072b2"
ACCENT_DARK = "#005a8e"
ACCENT_TINT = "#e2f0f9"
CAUTION = "#7a4a00"
CAUTION_TINT = "#fff3d9"
FAULT = "#a82f00"
FAULT_TINT = "#ffe4d9"

SIDEBAR = "#152436"
SIDEBAR_RAISED = "#263b54"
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

_STYLE = f"""
QMainWindow, QDialog, #pane {{ background: {PAGE}; }}
QMenuBar {{ background: {CARD}; border-bottom: 1px solid {LINE}; }}
QToolTip {{ background: {CARD}; color: {TEXT}; border: 1px solid {FADED}; padding: 4px; }}
#card {{ background: {CARD}; border: 1px solid {LINE}; border-radius: 8px; }}
#panel {{ background: {CARD}; border: 1px solid {MUTED}; }}
QLabel[role="title"] {{ font-size: 19px; font-weight: 600; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="figure"] {{ font-size: 24px; font-weight: 600; }}
QLabel[role="muted"] {{ color: {MUTED}; }}
QLabel[role="fault"] {{ color: {FAULT}; }}
QLabel[role="caution"] {{
    color: {CAUTION}; background: {CAUTION_TINT}; border-radius: 6px; padding: 6px 9px;
}}
QLabel[role="alarm"] {{
    color: {FAULT}; background: {FAULT_TINT}; border-radius: 6px; padding: 6px 9px;
}}
QLabel[role="badge"] {{
    color: {CAUTION}; background: {CAUTION_TINT}; border-radius: 6px; padding: 0 6px;
}}
QLabel:disabled {{ color: {FADED}; }}
QPushButton {{
    background: {CARD}; border: 1px solid {FADED}; border-radius: 6px; padding: 6px 13px;
}}
QPushButton:hover, QPushButton:checked {{ background: {ACCENT_TINT}; }}
QPushButton:focus {{ border-color: {ACCENT}; outline: none; }}
QPushButton[menu="true"] {{ padding-right: 22px; }}
QPushButton::menu-indicator {{ subcontrol-position: right center; right: 7px; }}
QPushButton[primary="true"] {{
    background: {ACCENT}; border-color: {ACCENT}; color: {CARD}; font-weight: 600;
}}
QPushButton[primary="true"]:hover, QPushButton[primary="true"]:focus {{
    background: {ACCENT_DARK};
}}
QPushButton:disabled {{ background: {GRID}; border-color: {LINE}; color: {FADED}; }}
QComboBox, QAbstractSpinBox {{ min-height: 24px; }}
#field {{ border: 1px solid {FADED}; border-radius: 4px; padding: 3px 5px; }}
#field:focus {{ border-color: {ACCENT}; }}
#field:disabled {{ background: {GRID}; border-color: {LINE}; }}
#field[faulty="true"] {{ border-color: {FAULT}; background: {FAULT_TINT}; }}
QScrollArea, #plain {{ background: transparent; }}
QTableView {{ border: 1px solid {LINE}; gridline-color: {GRID}; }}
QHeaderView {{ background: {CARD}; }}
QHeaderView::section, QTableCornerButton::section {{
    background: {PAGE}; color: {MUTED}; padding: 2px 6px;
    border: none; border-right: 1px solid {LINE}; border-bottom: 1px solid {LINE};
}}
QTabBar::tab {{ padding: 6px 14px; color: {MUTED}; border-bottom: 2px solid transparent; }}
#compact::tab {{ padding: 3px 10px; }}
QTabBar::tab:selected {{ color: {ACCENT}; border-color: {ACCENT}; }}
QProgressBar {{ background: {LINE}; border: none; border-radius: 4px; max-height: 8px; }}
QProgressBar::chunk {{ background: {ACCENT}; border-radius: 4px; }}
#steps {{ background: {SIDEBAR}; }}
#steps QLabel {{ color: {CARD}; }}
#steps QLabel[role="muted"] {{ color: {SIDEBAR_MUTED}; }}
#guide {{ background: {SIDEBAR_RAISED}; border-radius: 8px; }}
"""


def tint(colour: str, opacity: float) -> QColor:
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


def apply(application: QApplication) -> None:
    application.setStyle("Fusion")
    palette, role = QPalette(QColor(CARD), QColor(PAGE)), QPalette.ColorRole
    for text in (role.WindowText, role.Text, role.ButtonText, role.HighlightedText):
        palette.setColor(text, TEXT)
        palette.setColor(QPalette.ColorGroup.Disabled, text, FADED)
    palette.setColor(role.Base, CARD)
    palette.setColor(role.Highlight, tint(RELEASES, 0.35))
    palette.setColor(role.PlaceholderText, MUTED)
    application.setPalette(palette)
    application.setStyleSheet(_STYLE)
