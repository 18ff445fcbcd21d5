"""Colours that readers with a colour vision deficiency can tell apart (Okabe and Ito's, then Paul Tol's)."""

from collections.abc import Collection, Iterable
from itertools import cycle

BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
INK, SLATE, GREY, PALE = "#1F2933", "#52667A", "#8C8C8C", "#E3E6E9"
DISTINCT = (BLUE, ORANGE, RED, "#56B4E9", GREEN, "#CC79A7", "#332288", "#999933", "#882255", "#99DDCC", "#F0E442")
_FURTHER = ("#663300", "#FFAABB", "#225522", "#AA4499", "#BBCCEE", "#EEBB99", "#225555", "#CCDDAA")
_DEMANDS = ("#A6A6A6", "#737373", "#CCCCCC", "#4D4D4D")
# Lighter than the technologies' colours, so that nobody takes a category for one of them.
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
UNMET = "(unmet)"


def component_colours(names: list[str], demands: Collection[str]) -> dict[str, str]:
    """Demands are grey, which leaves the distinct colours to what can be chosen."""
    technologies = [name for name in names if name not in demands]
    colours = dict(zip(technologies, cycle(DISTINCT + _FURTHER))) | dict(zip(demands, cycle(_DEMANDS)))
    return colours | {UNMET: "#000000"}


def category_colours(categories: Iterable[str]) -> dict[str, str]:
    """In the order in which costs are shown: capital first, then energy, then those of other kinds."""
    present = list(dict.fromkeys(categories))
    others = dict(zip((name for name in present if name not in _CATEGORIES), cycle(_FURTHER)))
    return {name: colour for name, colour in _CATEGORIES.items() if name in present} | others
