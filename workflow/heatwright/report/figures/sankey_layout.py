"""Places the nodes of a Sankey diagram in columns, so that every flow runs from left to right."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

_ORDERING_PASSES = 4


@dataclass(eq=False)
class Node:
    """One without a name only keeps a lane free for a flow that passes its column."""

    name: str
    colour: str
    column: int = 0
    top: float = 0.0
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
        leaving, arriving = Node(f"to {link.target.name}", link.colour), Node(f"from {link.source.name}", link.colour)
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


def _stack(column: list[Node], gap: float) -> None:
    top = -(sum(node.height for node in column) + gap * (len(column) - 1)) / 2
    for node in column:
        node.top, top = top, top + node.height + gap


def _pull(node: Node, forwards: bool) -> float:
    """Where the node's neighbours on one side want it to be."""
    before, after = [(k.source, k.value) for k in node.inflows], [(k.target, k.value) for k in node.outflows]
    neighbours = (before or after) if forwards else (after or before)
    return sum(other.middle * value for other, value in neighbours) / sum(value for _, value in neighbours)


def arrange(nodes: list[Node], gap_share: float) -> list[list[Node]]:
    """The columns, each from the top down. The gap between nodes is a share of the fullest column's flows."""
    ordered = _in_flow_order(nodes)
    _assign_columns(ordered)
    by_column = defaultdict(list)
    for node in ordered + _lanes(ordered):
        by_column[node.column].append(node)
    columns = [by_column[index] for index in sorted(by_column)]
    gap = gap_share * max(sum(node.height for node in column) for column in columns)
    for column in columns:
        _stack(column, gap)
    for forwards in [False, True] * _ORDERING_PASSES:
        for column in columns if forwards else columns[::-1]:
            column.sort(key=lambda node: _pull(node, forwards))
            _stack(column, gap)
    for node in (node for column in columns for node in column):
        node.inflows.sort(key=lambda link: link.source.middle)
        node.outflows.sort(key=lambda link: link.target.middle)
    return columns
