"""The colours of a report.

Those of components were searched to lie far apart in CIELAB, for normal sight and for each of the three dichromacies.
"""

from collections.abc import Iterable
from itertools import cycle

# Okabe and Ito's, for curves that stand for no technology.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
DISTINCT = (BLUE, ORANGE, RED, "#56B4E9", GREEN, "#CC79A7")
INK, SLATE, MIST, GREY, PALE = "#1F2933", "#52667A", "#A9B7C6", "#8C8C8C", "#E3E6E9"
# Paul Tol's pale scheme, made for the background of dark text.
BACKGROUNDS = ("#BBCCEE", "#EEEEBB", "#CCDDAA", "#FFCCCC", "#CCEEFF", "#DDDDDD", "#EEBB99", "#DDCCEE")

USUAL = {
    "grid": "#5577BB",
    "fuel": "#774411",
    "boiler": "#CC5500",
    "electric boiler": "#2A2288",
    "heat pump": "#00995E",
    "chiller": "#5EBBEE",
    "pv": "#FFE63C",
    "solar heat": "#DDA200",
    "battery": "#A22288",
    "heat store": "#EE8080",
    "cold store": "#B2DDF6",
    "chp": "#771133",
    "unmet": "#000000",
}
_SPARE = ("#9990FF", "#C4AA55", "#442A55", "#5EF6B2", "#BB6EA2", "#C4E688")
_SPARE_BUT_CLOSER = ("#5E4CB2", "#B2553C", "#A22A3C", "#4C3311", "#FFC45E", "#80B2CC")
_DEMANDS = ("#B3B3B3", "#666666", "#D9D9D9", GREY)
# Lighter than most technologies' colours, so that nobody takes a category for one of them.
_CATEGORIES = {
    "investment": "#77AADD",
    "subsidy": "#99DDFF",
    "maintenance": "#44BB99",
    "running": "#BBCC33",
    "purchase": "#EE8866",
    "fee": "#EEDD88",
    "peak_charge": "#FFAABB",
    "fixed_charge": "#DDDDDD",
    "co2_tax": "#777777",
    "sale": "#AAAA00",
}


def component_colours(technologies: dict[str, str]) -> dict[str, str]:
    """From each component's technology. The first of a usual technology gets that one's colour; demands are grey."""
    unclaimed, greys = dict(USUAL), cycle(_DEMANDS)
    colours = {}
    for name, technology in technologies.items():
        if technology == "demand":
            colours[name] = next(greys)
        elif technology in unclaimed:
            colours[name] = unclaimed.pop(technology)
    unclaimed.pop("unmet", None)
    others = [name for name in technologies if name not in colours]
    return colours | dict(zip(others, cycle((*_SPARE, *_SPARE_BUT_CLOSER, *unclaimed.values()))))


def category_colours(categories: Iterable[str]) -> dict[str, str]:
    """In the order in which costs are shown: capital first, then energy, then those of other kinds."""
    present = list(dict.fromkeys(categories))
    others = dict(zip((name for name in present if name not in _CATEGORIES), cycle(_SPARE + _SPARE_BUT_CLOSER)))
    return {name: colour for name, colour in _CATEGORIES.items() if name in present} | others
