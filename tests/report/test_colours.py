"""That a technology keeps its colour between studies, and that colour-blind readers can tell the colours apart."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from heatwright.report.colours import USUAL, component_colours

RUN = {"run": "base"}
# Linear RGB as each kind of eye sees it, after Machado, Oliveira and Fernandes (2009).
EYES = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
XYZ_OVER_WHITE = np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]])


def least_distance(colours, eye):
    """In CIELAB, where a difference of about 2 is just noticeable."""
    rgb = np.array([to_rgb(colour) for colour in colours])
    linear = np.where(rgb < 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = (linear @ np.transpose(eye)).clip(0, 1) @ XYZ_OVER_WHITE.T
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).T
    return min(np.linalg.norm(a - b) for a, b in combinations(np.c_[116 * y, 500 * (x - y), 200 * (y - z)], 2))


@pytest.mark.parametrize("eye", EYES)
def test_twenty_four_technologies_and_two_demands_lie_apart(eye):
    names = {name: name for name in USUAL} | {f"other {n}": "" for n in range(12)} | {"a": "demand", "b": "demand"}
    assert least_distance([*component_colours(names).values(), "white"], EYES[eye]) > 13


def test_the_measure_finds_red_and_green_alike():
    red_and_green = ["#D62728", "#2CA02C"]
    assert least_distance(red_and_green, EYES["deuteranopia"]) < 13 < least_distance(red_and_green, EYES["normal"])


def test_a_technology_has_its_colour_whatever_its_name_and_place(make):
    converter = {"type": "converter", "input": "electricity", "output": "heat"}
    components = {
        "a": converter | {"efficiency": 3},
        "b": converter | {"efficiency": "99 %"},
        "c": converter | {"output": "cold", "efficiency": 5},
        "d": converter | {"input": "oil", "efficiency": 0.9},
        "e": {"type": "storage", "carrier": "electricity"},
        "f": {"type": "storage", "carrier": "steam"},
        "g": {"type": "market", "carrier": "oil"},
        "h": {"type": "market", "carrier": "electricity"},
    }
    study = {"components": components, "scenarios": {"sun": {"components.i": {"type": "pv"}}}}
    expected = ["heat pump", "electric boiler", "chiller", "boiler", "battery", "heat store", "fuel", "grid", "pv"]
    colours = make([RUN], study).colours
    assert [colours[name] for name in "abcdefghi"] == [USUAL[technology] for technology in expected]


def test_of_two_heat_pumps_the_built_one_has_the_usual_colour(make):
    study = {"components": {"idle": {"type": "heat_pump"}, "built": {"type": "heat_pump"}}}
    colours = make([RUN], study, sizes=[("base", "idle", 0), ("base", "built", 5)]).colours
    assert colours["built"] == USUAL["heat pump"] and colours["idle"] not in USUAL.values()
