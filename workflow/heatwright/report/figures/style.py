"""The look that all figures share."""

import math
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import Formatter, MaxNLocator

from heatwright.report.colours import INK, PALE

# Inches: the two columns of a journal's page.
WIDTH = 7.2
_DPI = 170
_STYLE: dict[str, Any] = {
    "text.parse_math": False,  # a user's name may hold dollar signs
    "font.size": 8,
    "axes.titlesize": 9.5,  # not bold: each further font costs a tenth of a second in every PDF
    "figure.constrained_layout.h_pad": 0.06,
    "figure.constrained_layout.w_pad": 0.06,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # searching for a title's place takes a third of the drawing time
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.linewidth": 0.6,
    "grid.color": PALE,
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.5,
    "lines.markersize": 4,
    "hatch.linewidth": 0.6,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), INK),
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw and save inside this, whatever the user's own matplotlibrc says. It also works as a decorator."""
    with matplotlib.style.context(["default", _STYLE]):
        yield


class PlainNumbers(Formatter):
    """Whole figures with separators. An offset or a power of ten in the corner is too easily missed."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.fix_minus(f"{round(x, 9) + 0.0:,.12g}")


def numeric(axis: Axis, ticks: int = 5) -> None:
    axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(PlainNumbers())


def panels(count: int = 1, columns: int = 1, height: float = 3.2, **shared: Any) -> tuple[Figure, list[Axes]]:
    """`height` is that of one row, in inches."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(WIDTH, height * rows + 0.4), layout="constrained")
    grid = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for unused in grid[count:]:
        unused.remove()
    for axes in grid[:count]:
        numeric(axes.xaxis, {1: 7, 2: 4}.get(columns, 3))
        numeric(axes.yaxis, 4)
    return figure, grid[:count]


def label(text: str, width: int = 28) -> str:
    """Long names are wrapped, so that they leave room for the data."""
    return textwrap.fill(text, width, max_lines=3, placeholder="…")


def name_rows(axes: Axes, names: Iterable[str]) -> np.ndarray:
    """Gives each name a row of a bar chart, from the top down, and returns the rows' places."""
    labels = [label(name) for name in names]
    places = np.arange(len(labels))
    axes.set_yticks(places, labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(visible=False, axis="y")
    return places


def rows_height(count: int) -> float:
    return min(0.6 + 0.24 * count, 14.0)


def swatches(colours: dict[str, str]) -> dict[str, Artist]:
    return {name: Patch(facecolor=colour) for name, colour in colours.items()}


def legend(figure: Figure, entries: dict[str, Artist]) -> None:
    if entries:
        labels = [label(name, 40) for name in entries]
        columns = max(min(115 // (max(map(len, labels)) + 8), 6), 1)
        figure.legend(list(entries.values()), labels, loc="outside lower center", ncols=columns)


def save(figure: Figure, png: Path, pdf: Path) -> None:
    """The layout is worked out once for both files, and neither holds a date."""
    figure.set_dpi(_DPI)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    figure.savefig(png, dpi=_DPI)
    figure.savefig(pdf, dpi=_DPI, metadata={"CreationDate": None})
