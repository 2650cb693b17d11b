"""Numbers and dates are typed and shown as the user's region writes them. Files are not."""

import ast
import datetime as dt
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QGuiApplication, QValidator
from PySide6.QtTest import QTest

import planner_gui
from planner_gui import dates, wording
from planner_gui.prose_numbers import spare_names_of
from planner_gui.regional import use_locale
from planner_gui.steps import Step
from planner_gui.widgets.list_sheet import ListSheet
from planner_gui.widgets.number_boxes import CountBox
from planner_gui.widgets.pages import FieldForm, TabbedCard
from planner_gui.widgets.percent_box import PercentBox
from tests.gui.hands import click_cell, column_of, from_menu, open_tab, paste, texts, type_under

LOCALES = ("C", "en_US", "en_IN", "de_DE", "de_CH", "tr_TR", "fr_FR", "es_ES", "ja_JP", "ar_EG")
GERMAN = "German (Germany)\t1.234.567,8"
TURKISH = f"Turkish ({QLocale.territoryToString(QLocale('tr_TR').territory())})\t1.234.567,8"


@pytest.fixture(autouse=True)
def _neutral_afterwards():
    yield
    use_locale(QLocale.c())


@pytest.mark.parametrize(
    ("locale", "typed", "meant"),
    [
        *(("de_DE", typed, 1234.5) for typed in ("1.234,5", "1234,5", "1234.5")),
        *(("de_DE", typed, 1.5) for typed in ("1,5", "1.5", "1.50", "1,500")),
        ("de_DE", "1.500", 1500),
        ("de_DE", "0.500", 0.5),
        *(("de_DE", typed, typed) for typed in ("1,234.5", "1.2.3", "12.34,5", "1_5")),
        ("en_US", "1,5", "1,5"),
        ("en_IN", "12,34,567.5", 1234567.5),
        ("fr_FR", "1 234,5", 1234.5),
        ("de_CH", "1'234.5", 1234.5),
    ],
)
def test_typed_numbers(locale, typed, meant):
    use_locale(QLocale(locale))
    assert wording.parse(typed) == meant


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from(LOCALES), st.integers(-(10**9), 10**9), st.integers(0, 4), st.dates())
def test_what_is_shown_reads_back(locale, digits, decimals, day):
    use_locale(QLocale(locale))
    value = digits / 10**decimals
    assert wording.parse(wording.entry(value)) == value
    assert wording.parse(shown := wording.number(value, decimals)) == value
    assert wording.parse_percent(wording.with_percent_sign(shown.lstrip("-"))) == abs(value)
    if locale not in ("C", "ar_EG"):
        assert shown == QLocale(locale).toString(value, "f", decimals)
    assert dates.plain_date(dates.date_entry(day.isoformat())) == day.isoformat()


@pytest.mark.parametrize(
    ("locale", "shown"),
    [
        ("en_US", ("95.5%", "$1,234", "Mar 5", "03/05/2027")),
        ("de_DE", ("95,5\xa0%", "1.234\xa0$", "5. März", "05.03.2027")),
        ("tr_TR", ("%95,5", "$1.234", "5 Mar", "05.03.2027")),
    ],
)
def test_shares_money_and_dates(locale, shown):
    use_locale(QLocale(locale))
    day = dt.date(2027, 3, 5)
    figures = wording.percent(0.955), wording.money(1234)
    assert (*figures, dates.day_and_month(day), dates.date_entry(str(day))) == shown
    assert dates.plain_date("5.3.27") == "5.3.27"  # no century is guessed


def test_sentences_change_their_numbers_and_nothing_else():
    class Open:
        def __init__(self):
            self.tables = {"station": [{"name": "Etch 2.5"}, {"name": "7.25"}]}

    spare_names_of(document := Open())
    use_locale(QLocale("tr_TR"))
    said = wording.localised("Etch 2.5 is at 102.5% for 2.5 days, -0.25 on 1,234 lots, or 1,234.5.")
    assert said == "Etch 2.5 is at %102,5 for 2,5 days, -0,25 on 1.234 lots, or 1.234,5."
    assert wording.localised(said) == said
    for kept in (
        'Station "3.1" and “4.5” and station 3.1 feed 7.25, M3.1 and A-1.5.',
        "See fab/1.5/plan-2.5.csv, version 1.2, 10.0.0.1:8786, 24.12.2027 and steps 1,2,3.",
    ):
        assert wording.localised(kept) == kept
    del document


def test_a_german_planner_types_copies_and_saves(untrained, tmp_path, dialogs):
    planner, fab = untrained, untrained.fab
    planner.go(Step.FAB)
    sheet = next(each for each in fab.findChildren(ListSheet) if each.isVisible())
    type_under(planner, sheet, 0, "Mean", "2.5")
    from_menu(planner, "Settings", "Numbers and dates", GERMAN)
    assert texts(sheet, "Mean")[0] == "2,5"

    def minutes(station=0):
        return planner.document.study.stations[station].process_minutes.mean

    for typed, meant in (("1.5", 1.5), ("1.234,5", 1234.5), ("1,234", 1.234)):
        type_under(planner, sheet, 0, "Mean", typed)
        assert minutes() == meant
    click_cell(planner, sheet, 0, column := column_of(sheet, "Mean"))
    QTest.keyClick(sheet, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QGuiApplication.clipboard().text() == "1,234\n"
    click_cell(planner, sheet, 1, column)
    paste(sheet, "1,234\n")
    assert minutes(1) == 1.234

    open_tab(planner, fab.findChild(TabbedCard).tabs, "Downtime")
    form = next(each for each in fab.findChildren(FieldForm) if each.isVisible())
    planner.type_in(field := form.fields["Horizon starts on"], "4.1.2027")
    assert planner.document.study.horizon.start_date == dt.date(2027, 1, 4)
    assert field.text() == "04.01.2027"
    planner.go(Step.DEMAND)
    axis = planner.demand.chart.getAxis("left")
    assert axis.tickStrings([0.5, 1500], 1, 0.5) == ["0,5", "1.500,0"]
    assert planner.demand.chart.getAxis("bottom")._tickLevels[0][0][1] == "4. Jan."

    dialogs.answers = [file := tmp_path / "study.toml"]
    planner.window.files.export_study()
    assert "1.234" in file.read_text() and "2027-01-04" in file.read_text()


def test_a_turkish_planner_searches_and_types_shares(untrained):
    planner = untrained
    planner.go(Step.FAB)
    from_menu(planner, "Settings", "Numbers and dates", TURKISH)
    sheet = next(each for each in planner.fab.findChildren(ListSheet) if each.isVisible())
    for row, name in enumerate(("Isıl İşlem", "LITHO")):
        sheet.cell(row, 0).enter(name)
    for sought, found in (("ısıl işlem", "Isıl İşlem"), ("ISIL", "Isıl İşlem"), ("lİt", "LITHO")):
        sheet.search(sought)
        assert texts(sheet, "Station") == [found]

    shares = []
    box = PercentBox("Share", 0, 100, shares.append)
    for typed in ("%95", "1.5", "2,5 %", "1.2.3"):
        planner.type_in(box, typed)
    assert shares == [0.95, 0.015, 0.025] and box.text() == "%2,5"
    count = CountBox(maximum=10_000, keyboardTracking=False)
    planner.type_in(count, "2.500")
    planner.type_in(count, "1.5")
    assert (count.value(), count.text()) == (2500, "2500")
    assert count.validate("1.5", 2) == (QValidator.State.Intermediate, "1.5", 2)
    assert wording.counted(1200, "lot") == "1.200 lots" and wording.counted(1, "lot") == "1 lot"


def formats_of_numbers(source):
    """Lines whose f-strings format anything but a clock's time or a padded count."""
    return [
        node.lineno
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FormattedValue)
        and node.format_spec
        and not ast.unparse(node.format_spec).startswith(("f'%", "f'02'"))
    ]


def test_only_the_wording_formats_numbers():
    assert formats_of_numbers('f"{a:,}"\nf"{b} {c:%H}"\nf"{d:.{e}f}"\nf"{g:.0%}"') == [1, 3, 4]
    found = {
        file.name: lines
        for file in Path(planner_gui.__file__).parent.rglob("*.py")
        if file.name not in ("wording.py", "regional.py")
        and (lines := formats_of_numbers(file.read_text(encoding="utf-8")))
    }
    assert found == {}
