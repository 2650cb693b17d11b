"""A sign of life while the engine's libraries load. It must import nothing but Qt."""

import time
from importlib.resources import files

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication, QLabel, QVBoxLayout, QWidget

_PATIENCE_SECONDS = 0.1


def show_splash() -> QWidget:
    splash, picture = QWidget(None, Qt.WindowType.SplashScreen), QLabel()
    splash.setWindowTitle("Starting")
    picture.setPixmap(QIcon(str(files("fabplan_resources") / "icons" / "fabplan.png")).pixmap(96))
    layout = QVBoxLayout(splash)
    layout.setContentsMargins(70, 30, 70, 24)
    for label in (picture, QLabel("Starting Fabplan…")):
        layout.addWidget(label, alignment=Qt.AlignmentFlag.AlignCenter)
    splash.show()
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not splash.windowHandle().isExposed() and time.monotonic() < deadline:
        QApplication.processEvents()
    splash.repaint()
    return splash
