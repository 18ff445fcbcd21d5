"""A Sankey diagram of a year's energy."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from heatwright.report.colours import INK
from heatwright.report.figures.sankey_layout import Link, Node, arrange, connect
from heatwright.report.figures.style import WIDTH, label
from heatwright.report.wording import number

_HALF_NODE = 0.04
_GAP_SHARE = 0.14


def _nodes(data: pd.DataFrame, colours: dict[str, str]) -> list[Node]:
    """A carrier and a component may have the same name, so each kind has its own nodes."""
    carriers = {name: Node(name, INK) for name in data["carrier"].unique()}
    components: dict[str, Node] = {}
    for row in data.itertuples():
        colour = colours[row.component]
        own, carrier = components.setdefault(row.node, Node(row.node, colour)), carriers[row.carrier]
        source, target = (own, carrier) if row.mwh > 0 else (carrier, own)
        connect(source, target, abs(row.mwh), colour)
    return [*components.values(), *carriers.values()]


def _top_of(link: Link, node: Node, links: list[Link]) -> float:
    spare = node.height - sum(other.value for other in links)
    return node.top + spare / 2 + sum(other.value for other in links[: links.index(link)])


def _draw_link(axes: Axes, link: Link) -> None:
    source, target = link.source, link.target
    start, end = _top_of(link, source, source.outflows), _top_of(link, target, target.inflows)
    share = np.linspace(0, 1, 30)
    left, right = source.column + _HALF_NODE * bool(source.name), target.column - _HALF_NODE * bool(target.name)
    top = start + (end - start) * share**2 * (3 - 2 * share)
    axes.fill_between(left + (right - left) * share, top, top + link.value, facecolor=link.colour, alpha=0.45, lw=0)


def _draw_node(axes: Axes, node: Node, letters: int) -> None:
    axes.add_patch(
        Rectangle((node.column - _HALF_NODE, node.top), 2 * _HALF_NODE, node.height, color=node.colour, lw=0.4)
    )
    sums = [number(sum(link.value for link in links)) for links in (node.inflows, node.outflows) if links]
    text = f"{label(node.name, letters)}\n{' → '.join(sums[:1] if node.colour == INK else dict.fromkeys(sums))}"
    axes.annotate(
        text, (node.column, node.top), (0, 1.5), textcoords="offset points", ha="center", va="bottom", size=6.5
    )


def sankey(data: pd.DataFrame, colours: dict[str, str], title: str) -> Figure:
    """From `node`, `component`, `carrier` and `mwh`, which is positive into the carrier."""
    columns = arrange(_nodes(data, colours), _GAP_SHARE)
    figure = Figure(figsize=(WIDTH, min(2.4 + 0.5 * max(map(len, columns)), 10)), layout="constrained")
    axes = figure.add_subplot(title=title)
    nodes = [node for column in columns for node in column]
    for node in nodes:
        for link in node.outflows:
            _draw_link(axes, link)
        if node.name:
            _draw_node(axes, node, 140 // len(columns))
    top, bottom = min(node.top for node in nodes), max(node.top + node.height for node in nodes)
    axes.set(xlim=(-0.4, len(columns) - 0.6), ylim=(bottom + 0.01 * (bottom - top), top - 0.12 * (bottom - top)))
    axes.set_axis_off()
    return figure
