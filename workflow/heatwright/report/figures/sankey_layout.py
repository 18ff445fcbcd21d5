"""Places the nodes of a Sankey diagram in columns, so that every flow runs from left to right."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

_ORDERING_PASSES = 4


@dataclass(eq=False)
class Node:
    """One without a name only keeps a lane free for a flow that passes its column."""

    name: str
    colour: str
    column: int = 0
    top: float = 0.0
    room: float = 0.0
    """What must stay free above it, in the unit of the flows."""
    inflows: list["Link"] = field(default_factory=list)
    outflows: list["Link"] = field(default_factory=list)

    @property
    def height(self) -> float:
        return max(sum(link.value for link in links) for links in (self.inflows, self.outflows))

    @property
    def middle(self) -> float:
        return self.top + self.height / 2


@dataclass(eq=False)
class Link:
    source: Node
    target: Node
    value: float
    colour: str

    def _top_at(self, node: Node, links: list["Link"]) -> float:
        spare = node.height - sum(link.value for link in links)
        return node.top + spare / 2 + sum(link.value for link in links[: links.index(self)])

    @property
    def start(self) -> float:
        """Its upper edge at the source."""
        return self._top_at(self.source, self.source.outflows)

    @property
    def end(self) -> float:
        return self._top_at(self.target, self.target.inflows)


def connect(source: Node, target: Node, value: float, colour: str) -> None:
    link = Link(source, target, value, colour)
    source.outflows.append(link)
    target.inflows.append(link)


def _disconnect(link: Link) -> None:
    link.source.outflows.remove(link)
    link.target.inflows.remove(link)


def _in_flow_order(nodes: list[Node]) -> list[Node]:
    """Sources before their targets. A flow that closes a loop is cut, and each of its ends names the other."""
    seen: set[Node] = set()
    finished: list[Node] = []
    loops: list[Link] = []

    def visit(node: Node) -> None:
        seen.add(node)
        for link in node.outflows:
            if link.target not in seen:
                visit(link.target)
            elif link.target not in finished:
                loops.append(link)
        finished.append(node)

    for node in sorted(nodes, key=lambda node: bool(node.inflows)):
        if node not in seen:
            visit(node)
    for link in loops:
        _disconnect(link)
        leaving, arriving = (
            Node(f"to {link.target.name}", link.colour),
            Node(f"from {link.source.name}", link.colour),
        )
        connect(link.source, leaving, link.value, link.colour)
        connect(arriving, link.target, link.value, link.colour)
        finished = [leaving, *finished, arriving]
    return finished[::-1]


def _assign_columns(ordered: list[Node]) -> None:
    for node in ordered:
        node.column = max((link.source.column + 1 for link in node.inflows), default=0)
    for node in ordered:
        if not node.inflows:
            node.column = min(link.target.column for link in node.outflows) - 1


def _lanes(nodes: list[Node]) -> list[Node]:
    lanes = []
    for link in [link for node in nodes for link in node.outflows if link.target.column > node.column + 1]:
        _disconnect(link)
        passed = [Node("", link.colour, column) for column in range(link.source.column + 1, link.target.column)]
        for source, target in pairwise([link.source, *passed, link.target]):
            connect(source, target, link.value, link.colour)
        lanes += passed
    return lanes


def _stack(column: list[Node], middles: list[float]) -> None:
    """In their order and without overlap, as close to those middles as can be. Large flows have more say."""
    offsets = np.cumsum([node.room + node.height for node in column]) - [node.height for node in column]
    wanted = [middle - node.height / 2 for node, middle in zip(column, middles, strict=True)] - offsets
    pools: list[tuple[float, float, int]] = []
    for node, shift in zip(column, wanted, strict=True):
        weight, count = node.height, 1
        while pools and pools[-1][0] > shift:
            above, heavier, more = pools.pop()
            shift, weight, count = (
                (above * heavier + shift * weight) / (heavier + weight),
                heavier + weight,
                count + more,
            )
        pools.append((shift, weight, count))
    shifts = [shift for shift, _, count in pools for _ in range(count)]
    for node, offset, shift in zip(column, offsets, shifts, strict=True):
        node.top = offset + shift


def _sort_links(node: Node) -> None:
    node.inflows.sort(key=lambda link: link.source.middle)
    node.outflows.sort(key=lambda link: link.target.middle)


def _pull(node: Node, forwards: bool) -> float:
    """The middle at which the node's flows on one side would run level."""
    before = [(link.start - link.end, link.value) for link in node.inflows]
    after = [(link.end - link.start, link.value) for link in node.outflows]
    slopes = (before or after) if forwards else (after or before)
    return node.middle + sum(drop * value for drop, value in slopes) / sum(value for _, value in slopes)


def bypass(node: Node) -> None:
    """Joins the only flow into a node to the only one out of it."""
    (before,), (after,) = node.inflows, node.outflows
    _disconnect(before)
    _disconnect(after)
    connect(before.source, after.target, before.value, before.colour)


def in_columns(nodes: list[Node]) -> list[list[Node]]:
    ordered = _in_flow_order([node for node in nodes if node.inflows or node.outflows])
    _assign_columns(ordered)
    by_column = defaultdict(list)
    for node in ordered + _lanes(ordered):
        by_column[node.column].append(node)
    return [by_column[index] for index in sorted(by_column)]


def arrange(columns: list[list[Node]]) -> None:
    """Sorts each column from the top down, and gives each node its place."""
    for column in columns:
        _stack(column, [0.0] * len(column))
    for forwards in [False, True] * _ORDERING_PASSES:
        for column in columns if forwards else columns[::-1]:
            for node in column:
                _sort_links(node)
            column.sort(key=lambda node: _pull(node, forwards))
            _stack(column, [_pull(node, forwards) for node in column])
    for node in (node for column in columns for node in column):
        _sort_links(node)
