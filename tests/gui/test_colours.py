"""Text can be read, and data told apart, in both themes and by colour-blind eyes."""

import re
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtGui import QColor

from planner_gui import theme

THEMES = pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK], ids=["light", "dark"])
TEXT_ON = {
    "TEXT": "PAGE CARD ACCENT_TINT FROZEN_TINT FAULT_TINT BUSY RELEASES OVERLOAD",
    "MUTED": "PAGE CARD ACCENT_TINT FROZEN_TINT",
    "ACCENT": "PAGE CARD ACCENT_TINT",
    "CARD": "ACCENT ACCENT_DARK",
    "CAUTION": "CARD CAUTION_TINT",
    "FAULT": "PAGE CARD FAULT_TINT",
    "SIDEBAR": "SIDEBAR_FOCUS DONE STALE",
    "SIDEBAR_TEXT": "SIDEBAR SIDEBAR_RAISED",
    "SIDEBAR_MUTED": "SIDEBAR SIDEBAR_RAISED",
}
OUTLINES_ON = {"EDGE": "PAGE CARD", "ACCENT": "PAGE CARD", "SIDEBAR_FOCUS": "SIDEBAR_RAISED"}
SHOWN_TOGETHER = (
    "CARD RELEASES ACCENT FROZEN DEMAND CAPACITY",  # a plan's bars
    "CARD METAMODEL SIMULATION TEXT",  # curves over time, and a calibration
    "CARD METAMODEL OWN_PLAN DONE",  # the front, as predicted
    "CARD SIMULATION OWN_PLAN DONE",  # and as simulated
    "CARD RELEASES OVERLOAD TEXT",  # loads
    "CARD BUSY OVERLOAD FAULT TEXT",  # the spread of cost
    "CARD DEMAND METAMODEL CAPACITY OWN_PLAN",  # a forecast
)
# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
EYES = {
    "usual": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
LEAST_DISTANCE = 15  # in CIELAB, where about 2.3 can just be noticed


def linear(colour):
    parts = np.array(QColor(colour).getRgbF()[:3])
    return np.where(parts <= 0.04045, parts / 12.92, ((parts + 0.055) / 1.055) ** 2.4)


def contrast(one, other):
    low, high = sorted(TO_XYZ[1] @ linear(colour) + 0.05 for colour in (one, other))
    return high / low


def distance(one, other, eye):
    def lab(colour):
        xyz = TO_XYZ @ np.clip(EYES[eye] @ linear(colour), 0, 1) / TO_XYZ.sum(axis=1)
        x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
        return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])

    return np.linalg.norm(lab(one) - lab(other))


def test_the_measures_give_known_answers():
    assert contrast("black", "white") == pytest.approx(21)
    assert contrast("#767676", "white") == pytest.approx(4.54, abs=0.01)
    red, green = "#d62728", "#2ca02c"
    assert distance(red, green, "deuteranopia") < LEAST_DISTANCE < distance(red, green, "usual")


@THEMES
@pytest.mark.parametrize(("pairs", "least"), [(TEXT_ON, 4.5), (OUTLINES_ON, 3)])
def test_contrast_meets_wcag_aa(colours, pairs, least):
    found = {
        (ink, ground): contrast(colours[ink], colours[ground])
        for ink, grounds in pairs.items()
        for ground in grounds.split()
    }
    assert {pair: ratio for pair, ratio in found.items() if ratio < least} == {}


@THEMES
def test_data_colours_stay_apart_for_every_eye(colours):
    found = {
        (one, other, eye): distance(colours[one], colours[other], eye)
        for names in SHOWN_TOGETHER
        for one, other in combinations(names.split(), 2)
        for eye in EYES
    }
    assert {case: apart for case, apart in found.items() if apart < LEAST_DISTANCE} == {}


def test_every_colour_can_be_translated_between_the_themes():
    named = {n for n, value in vars(theme).items() if re.fullmatch("#[0-9a-f]{6}", str(value))}
    assert named == set(theme.DARK)
    meanings = {}
    for name in named:
        pair = theme.LIGHT[name], theme.DARK[name]
        assert all(meanings.setdefault(colour, pair) == pair for colour in pair), name
