"""The locale in which the window writes and reads numbers. Files never depend on it."""

import re
from dataclasses import dataclass

from PySide6.QtCore import QLocale

# Qt does not say where a locale puts its percent sign. These follow the Unicode CLDR.
_PERCENT_FORMS = {
    **dict.fromkeys(("tr", "ku"), "%{}"),
    "eu": "%\xa0{}",
    **dict.fromkeys(("cs", "da", "de", "es", "fi", "fr", "hr", "lt", "nb"), "{}\xa0%"),
    **dict.fromkeys(("ro", "ru", "sk", "sl", "sv"), "{}\xa0%"),
}
# What a keyboard offers for the typographer's marks.
_TYPED = str.maketrans({"\xa0": " ", "\u202f": " ", "’": "'", "−": "-"})
_DIGITS = re.compile(r"[0-9]+")


@dataclass(frozen=True)
class Region:
    locale: QLocale
    decimal: str
    group: str
    percent_form: str
    money_form: str
    """With a place for the figure, and ¤ for the currency's sign."""
    is_neutral: bool
    """The system names no locale that can be used, so the window writes as the files do."""

    @classmethod
    def of(cls, locale: QLocale) -> "Region":
        # Other digits would stand beside the Latin ones of names and of the engine's sentences.
        if locale.language() == QLocale.Language.C or locale.zeroDigit() != "0":
            return cls(QLocale("en_US"), ".", ",", "{}%", "¤{}", is_neutral=True)
        return cls(
            locale,
            locale.decimalPoint(),
            locale.groupSeparator(),
            _PERCENT_FORMS.get(locale.name().partition("_")[0], "{}%"),
            locale.toCurrencyString(1.0, "¤", 0).replace("1", "{}"),
            is_neutral=False,
        )

    def written(self, plain: str) -> str:
        """A number as Python formats it, such as -1,234.5, in this region's marks."""
        whole, point, rest = plain.partition(".")
        if "," in whole:
            whole = _DIGITS.sub(self._grouped, whole.replace(",", ""), count=1)
        return whole + (self.decimal if point else "") + rest

    def read(self, text: str) -> float | None:
        """A group mark counts only where it parts thousands, so a German's 1.5 is never 15."""
        text, group = text.translate(_TYPED), self.group.translate(_TYPED)
        whole, mark, rest = text.partition(self.decimal)
        if group and group in whole and self._is_grouped(whole, group):
            whole = whole.replace(group, "")
        try:
            return None if "_" in text else float(whole + ("." if mark else "") + rest)
        except ValueError:
            return None

    def _grouped(self, digits: re.Match[str]) -> str:
        if len(digits[0]) > 18:  # more than Qt's integers hold
            return f"{int(digits[0]):,}".replace(",", self.group)
        return self.locale.toString(int(digits[0]))

    def _is_grouped(self, whole: str, group: str) -> bool:
        mark = re.escape(group)
        if re.fullmatch(rf"[+-]?[1-9][0-9]{{0,2}}({mark}[0-9]{{3}})+", whole):
            return True
        digits = _DIGITS.fullmatch(whole.lstrip("+-").replace(group, ""))
        return bool(digits and self._grouped(digits) == whole.lstrip("+-"))  # as in 12,34,567


_region = Region.of(QLocale.c())


def region() -> Region:
    return _region


def use_locale(locale: QLocale) -> None:
    global _region
    _region = Region.of(locale)
    QLocale.setDefault(_region.locale)


def folded(text: str) -> str:
    """For searching. Turkish has I with and without a dot, and all four forms count as one."""
    return text.casefold().replace("ı", "i").replace("i\u0307", "i")
