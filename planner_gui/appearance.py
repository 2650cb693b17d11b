"""The theme and the locale, which follow the system unless the user has chosen, and the icon."""

from functools import partial
from importlib.resources import files

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QActionGroup, QGuiApplication, QIcon
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from planner_gui import theme
from planner_gui.keyboard import move_ring
from planner_gui.regional import Region, region, use_locale
from planner_gui.settings import user_settings

THEME, LOCALE = "appearance/theme", "appearance/locale"
_SYSTEM = {"": "As the &system"}
_THEMES = {**_SYSTEM, "light": "&Light", "dark": "&Dark"}
_SCHEMES = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
_LOCALES = (
    *("zh_CN", "zh_TW", "nl_NL", "en_IN", "en_GB", "en_US", "fr_FR", "de_DE", "de_CH"),
    *("it_IT", "ja_JP", "ko_KR", "pt_BR", "es_ES", "tr_TR"),
)
_FOLLOWING = "followsTheSystem"


def apply_appearance(application: QApplication) -> None:
    if not application.property(_FOLLOWING):
        application.setProperty(_FOLLOWING, True)
        application.setWindowIcon(QIcon(str(files("fabplan_resources") / "icons" / "fabplan.png")))
        application.styleHints().colorSchemeChanged.connect(partial(_show_theme, application))
        application.focusChanged.connect(move_ring)
    # So that the title bar and the system's own dialogs match, where the system allows it.
    application.styleHints().setColorScheme(_SCHEMES.get(_stored(THEME), Qt.ColorScheme.Unknown))
    _show_theme(application, application.styleHints().colorScheme())
    _show_locale(application)


def add_appearance_menu(menu: QMenu, window: QWidget) -> None:
    locales = {**_SYSTEM, **{name: _described(QLocale(name)) for name in _LOCALES}}
    for title, key, choices in (
        ("&Theme", THEME, _THEMES),
        ("&Numbers and dates", LOCALE, locales),
    ):
        submenu, group = menu.addMenu(title), QActionGroup(window)
        chosen = _stored(key)
        for value, text in choices.items():
            action = group.addAction(submenu.addAction(text))
            action.setCheckable(True)
            action.setChecked(value == chosen)
            action.triggered.connect(partial(_choose, window, key, value))


def _described(locale: QLocale) -> str:
    language = QLocale.languageToString(locale.language())
    territory = QLocale.territoryToString(locale.territory())
    return f"{language} ({territory})\t{Region.of(locale).written('1,234,567.8')}"


def _stored(key: str) -> str:
    return str(user_settings().value(key, ""))


def _choose(window: QWidget, key: str, value: str, _checked: bool = True) -> None:
    if typing := window.focusWidget():
        typing.clearFocus()  # what is half typed is read in the locale that it was typed in
    user_settings().setValue(key, value)
    application = QGuiApplication.instance()
    assert isinstance(application, QApplication)
    apply_appearance(application)


def _show_theme(application: QApplication, system: Qt.ColorScheme) -> None:
    dark = _SCHEMES.get(_stored(THEME), system) == Qt.ColorScheme.Dark
    if application.styleSheet() and dark == theme.is_dark():
        return
    theme.apply(application, dark=dark)
    _tell(application, "restyle")


def _show_locale(application: QApplication) -> None:
    before = region()
    use_locale(QLocale(name) if (name := _stored(LOCALE)) else QLocale.system())
    if region() == before:
        return
    for window in application.topLevelWidgets():
        window.setLocale(region().locale)
    _tell(application, "restyle")
    _tell(application, "refresh_if_shown")


def _tell(application: QApplication, method: str) -> None:
    """Charts and panes are known by their methods: importing them would slow the launch."""
    for widget in [each for each in application.allWidgets() if hasattr(type(each), method)]:
        getattr(widget, method)()
