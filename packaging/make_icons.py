"""Draw fabplan.png, .ico and .icns from fabplan.svg: `python packaging/make_icons.py`."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

ICONS = Path(__file__).parents[1] / "resources" / "icons"


def drawn(side: int) -> Image.Image:
    image = QImage(side, side, QImage.Format.Format_RGBA8888)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICONS / "fabplan.svg")).render(painter)
    return Image.frombytes("RGBA", (side, side), bytes(image.constBits()))


def main() -> None:
    small = drawn(256)
    small.save(ICONS / "fabplan.png", optimize=True)
    small.save(ICONS / "fabplan.ico", sizes=[(side, side) for side in (16, 24, 32, 48, 64, 256)])
    drawn(1024).save(ICONS / "fabplan.icns")


if __name__ == "__main__":
    main()
