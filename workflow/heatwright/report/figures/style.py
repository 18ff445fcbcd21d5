"""The look that all figures share."""

import math
import re
import textwrap
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import Formatter, MaxNLocator
from PIL import Image

from heatwright.report.colours import INK, PALE
from heatwright.report.figures.fonts import drawable, families_for
from heatwright.report.wording import plain

# Inches: the two columns of a journal's page.
WIDTH = 7.2
BACKING = {"facecolor": "white", "alpha": 0.6, "linewidth": 0, "pad": 0.5}
"""Keeps a label legible where it lies on a line or a ribbon."""
_DPI = 300
_WORDS = re.compile(r"( +|\([^()]{1,20}\)|[^ _.-]*[_.-](?=[^\d]))")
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
def styled(names: str = "") -> Iterator[None]:
    """Draw and save inside this, whatever the user's own matplotlibrc says. Fonts are found for what `names` holds."""
    with matplotlib.style.context(["default", _STYLE | {"font.family": families_for(names)}]):
        yield


class PlainNumbers(Formatter):
    """Whole figures with separators. An offset or a power of ten in the corner is too easily missed."""

    _decimals = 0

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.fix_minus(f"{round(x, 9) + 0.0:,.{self._decimals}f}")

    def set_locs(self, locs: list[float]) -> None:
        """All ticks get as many decimals as the longest needs."""
        self._decimals = max((len(f"{tick:.9f}".rstrip("0").partition(".")[2]) for tick in locs), default=0)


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
        numeric(axes.xaxis, {1: 8, 2: 5}.get(columns, 4))
        numeric(axes.yaxis, max(round(2.5 * height), 4))
    return figure, grid[:count]


def label(text: str, width: int = 28) -> str:
    """Every name from a study is drawn through this. A long one is wrapped, also after an underscore."""
    wrapper = textwrap.TextWrapper(width, max_lines=3, placeholder="…")
    wrapper.wordsep_re = _WORDS
    return wrapper.fill(drawable(plain(text)))


def name_rows(axes: Axes, names: Iterable[str]) -> np.ndarray:
    """Gives each name a row of a bar chart, from the top down, and returns the rows' places."""
    labels = [label(name) for name in names]
    places = np.arange(len(labels))
    axes.set_yticks(places, labels)
    axes.set_ylim(len(labels) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.grid(visible=False, axis="y")
    return places


def columns_for(count: int) -> int:
    """Of small panels."""
    return 2 if count == 4 else 3


def in_millions(values: Any, text: str) -> tuple[float, str]:
    """The divisor and the label for an axis whose ticks would otherwise run into each other."""
    return (1e6, text.replace("(", "(million ", 1)) if np.nanmax(np.abs(values)) >= 1e6 else (1.0, text)


def rows_height(count: int) -> float:
    return min(0.6 + 0.24 * count, 14.0)


def swatches(colours: dict[str, str]) -> dict[str, Artist]:
    return {name: Patch(facecolor=colour) for name, colour in colours.items()}


def legend(figure: Figure, entries: dict[str, Artist]) -> None:
    if entries:
        labels = [label(name, 40) for name in entries]
        most = max(115 // (max(map(len, labels)) + 8), 1)
        rows = 1 if sum(len(text) + 8 for text in labels) <= 115 else math.ceil(len(labels) / most)
        columns = math.ceil(len(labels) / rows)
        figure.legend(list(entries.values()), labels, loc="outside lower center", ncols=columns)


def save(figure: Figure, png: Path, pdf: Path) -> None:
    """The layout is worked out once for both files, and neither holds a date."""
    figure.set_dpi(_DPI)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    figure.set_layout_engine(None)
    # Without transparency, and packed by runs of equal pixels, this takes a fraction of savefig's time.
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(
        png, dpi=(_DPI, _DPI), compress_type=zlib.Z_RLE
    )
    figure.savefig(pdf, dpi=_DPI, metadata={"CreationDate": None})
