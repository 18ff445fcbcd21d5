"""A Sankey diagram of a year's energy."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle

from heatwright.report.colours import INK
from heatwright.report.figures.sankey_layout import Link, Node, arrange, bypass, connect, in_columns
from heatwright.report.figures.style import BACKING, WIDTH, label
from heatwright.report.wording import carrier_name, number

_HALF_NODE = 0.04
_MOST_COLUMNS = 9
# Inches, for the flows of the fullest column and for a line of a label.
_FLOWS_HEIGHT, _LINE_HEIGHT = 2.2, 0.115
# About this many letters fit across the figure.
_LETTERS = 135


def _columns(data: pd.DataFrame, colours: dict[str, str], is_crowded: bool = False) -> list[list[Node]]:
    """A carrier and a component may have the same name, so each kind has its own nodes."""
    carriers = {name: Node(carrier_name(name), INK) for name in data["carrier"].unique()}
    components: dict[str, Node] = {}
    for row in data.itertuples():
        colour = colours[row.component]
        own, carrier = components.setdefault(row.node, Node(row.node, colour)), carriers[row.carrier]
        source, target = (own, carrier) if row.mwh > 0 else (carrier, own)
        connect(source, target, abs(row.mwh), colour)
    for carrier in carriers.values():
        if is_crowded and len(carrier.inflows) == len(carrier.outflows) == 1:
            bypass(carrier)
    columns = in_columns([*components.values(), *carriers.values()])
    return columns if is_crowded or len(columns) <= _MOST_COLUMNS else _columns(data, colours, is_crowded=True)


def _draw_link(axes: Axes, link: Link, is_thin: bool) -> None:
    source, target = link.source, link.target
    share = np.linspace(0, 1, 30)
    left, right = source.column + _HALF_NODE * bool(source.name), target.column - _HALF_NODE * bool(target.name)
    x, top = left + (right - left) * share, link.start + (link.end - link.start) * share**2 * (3 - 2 * share)
    outline = np.c_[np.r_[x, x[::-1]], np.r_[top, top[::-1] + link.value]]
    axes.add_artist(Polygon(outline, facecolor=link.colour, edgecolor=link.colour, alpha=0.5, lw=0.5 * is_thin))


def _text(node: Node, letters: int) -> str:
    sums = [number(sum(link.value for link in links)) for links in (node.inflows, node.outflows) if links]
    return f"{label(node.name, letters)}\n{' → '.join(sums[:1] if node.colour == INK else dict.fromkeys(sums))}"


def _draw_node(axes: Axes, node: Node, text: str) -> None:
    axes.add_artist(
        Rectangle((node.column - _HALF_NODE, node.top), 2 * _HALF_NODE, node.height, color=node.colour, lw=0.4)
    )
    axes.annotate(
        text,
        (node.column, node.top),
        (0, 1.5),
        textcoords="offset points",
        ha="center",
        va="bottom",
        size=6.5,
        bbox=BACKING,
    )


def sankey(data: pd.DataFrame, colours: dict[str, str], title: str) -> Figure:
    """From `node`, `component`, `carrier` and `mwh`, which is positive into the carrier."""
    columns = _columns(data, colours)
    nodes = [node for column in columns for node in column]
    texts = {node: _text(node, _LETTERS // len(columns)) for node in nodes if node.name}
    mwh_per_inch = max(sum(node.height for node in column) for column in columns) / _FLOWS_HEIGHT
    for node in nodes:
        node.room = (texts[node].count("\n") + 1.8 if node.name else 0.4) * _LINE_HEIGHT * mwh_per_inch
    arrange(columns)
    top, bottom = min(node.top - node.room for node in nodes), max(node.top + node.height for node in nodes)
    figure = Figure(figsize=(WIDTH, (bottom - top) / mwh_per_inch + 0.4), layout="constrained")
    axes = figure.add_subplot(title=label(title, 100))
    for link in (link for node in nodes for link in node.outflows):
        _draw_link(axes, link, is_thin=link.value < mwh_per_inch / 100)
    for node, text in texts.items():
        _draw_node(axes, node, text)
    axes.set(xlim=(-0.45, len(columns) - 0.55), ylim=(bottom + 0.03 * mwh_per_inch, top))
    axes.set_axis_off()
    return figure
