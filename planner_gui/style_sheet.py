"""The look of Qt's own widgets, in terms of the theme's colours."""

from string import Template

STYLE_SHEET = Template("""
QMainWindow, QDialog, #pane { background: $PAGE; }
QMenuBar { background: $CARD; border-bottom: 1px solid $LINE; }
QToolTip { background: $CARD; color: $TEXT; border: 1px solid $FADED; padding: 4px; }
#card { background: $CARD; border: 1px solid $LINE; border-radius: 8px; }
#panel { background: $CARD; border: 1px solid $MUTED; }
QLabel[role="title"] { font-size: 19px; font-weight: 600; }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="figure"] { font-size: 24px; font-weight: 600; }
QLabel[role="muted"] { color: $MUTED; }
QLabel[role="fault"] { color: $FAULT; }
QLabel[role="caution"] {
    color: $CAUTION; background: $CAUTION_TINT; border-radius: 6px; padding: 6px 9px;
}
QLabel[role="alarm"] {
    color: $FAULT; background: $FAULT_TINT; border-radius: 6px; padding: 6px 9px;
}
QLabel[role="badge"] {
    color: $CAUTION; background: $CAUTION_TINT; border-radius: 6px; padding: 0 6px;
}
QLabel:disabled { color: $FADED; }
QPushButton {
    background: $CARD; border: 1px solid $EDGE; border-radius: 6px; padding: 6px 13px;
}
QPushButton:hover, QPushButton:checked { background: $ACCENT_TINT; }
QPushButton:focus { border-color: $ACCENT; outline: none; }
QPushButton[menu="true"] { padding-right: 22px; }
QPushButton::menu-indicator { subcontrol-position: right center; right: 7px; }
QPushButton[primary="true"] {
    background: $ACCENT; border-color: $ACCENT; color: $CARD; font-weight: 600;
}
QPushButton[primary="true"]:hover, QPushButton[primary="true"]:focus {
    background: $ACCENT_DARK;
}
QPushButton:disabled { background: $GRID; border-color: $LINE; color: $FADED; }
QComboBox, QAbstractSpinBox { min-height: 24px; }
#field { background: $CARD; border: 1px solid $EDGE; border-radius: 4px; padding: 3px 5px; }
#field:focus { border-color: $ACCENT; }
#field:disabled { background: $GRID; border-color: $LINE; }
#field[faulty="true"] { border-color: $FAULT; background: $FAULT_TINT; }
QScrollArea, #plain { background: transparent; }
QTableView { border: 1px solid $LINE; gridline-color: $GRID; }
QHeaderView { background: $CARD; }
QHeaderView::section, QTableCornerButton::section {
    background: $PAGE; color: $MUTED; padding: 2px 6px;
    border: none; border-right: 1px solid $LINE; border-bottom: 1px solid $LINE;
}
QTabBar::tab { padding: 6px 14px; color: $MUTED; border-bottom: 2px solid transparent; }
#compact::tab { padding: 3px 10px; }
QTabBar::tab:selected { color: $ACCENT; border-color: $ACCENT; }
QProgressBar { background: $LINE; border: none; border-radius: 4px; max-height: 8px; }
QProgressBar::chunk { background: $ACCENT; border-radius: 4px; }
#steps { background: $SIDEBAR; }
#steps QLabel { color: $SIDEBAR_TEXT; }
#steps QLabel[role="muted"] { color: $SIDEBAR_MUTED; }
#guide { background: $SIDEBAR_RAISED; border-radius: 8px; }
QMenu { background: $CARD; border: 1px solid $EDGE; }
QMenu::item:selected, QMenuBar::item:selected { background: $BUSY; }
QMenu::item:disabled { color: $FADED; }
QCheckBox, QRadioButton { padding: 3px 4px; outline: none; }
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked {
    width: 12px; height: 12px; border: 1px solid $EDGE; border-radius: 2px; background: $CARD;
}
QRadioButton::indicator:unchecked { border-radius: 7px; }
QScrollBar { background: $GRID; border: none; }
QScrollBar:vertical { width: 12px; }
QScrollBar:horizontal { height: 12px; }
QScrollBar::handle { background: $EDGE; border-radius: 3px; margin: 3px; }
QScrollBar::handle:vertical { min-height: 24px; }
QScrollBar::handle:horizontal { min-width: 24px; }
QScrollBar::handle:hover { background: $MUTED; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
#faults { color: $FAULT; background: $FAULT_TINT; }
""")
