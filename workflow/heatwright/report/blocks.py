"""What a section is made of. All text is plain: the page escapes it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import pandas as pd

from heatwright.report.wording import unit_name

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_lead: bool = False


@dataclass(frozen=True)
class Notice:
    text: str
    level: Literal["good", "caution", "failure"] = "caution"


@dataclass(frozen=True)
class KeyFigures:
    figures: list[tuple[str, str, str]]
    """Each has a label, a value and a unit."""


@dataclass(frozen=True)
class Listing:
    """Text that is folded away until the reader asks for it."""

    title: str
    text: str


@dataclass(frozen=True, eq=False)
class Table:
    """The column names are the headers, with their units. The page leaves out columns that hold nothing."""

    caption: str
    frame: pd.DataFrame

    @classmethod
    def of(cls, caption: str, frame: pd.DataFrame, headers: dict[str, str]) -> "Table":
        if "unit" in headers:
            frame = frame.assign(unit=frame["unit"].map(unit_name))
        return cls(caption, frame[list(headers)].set_axis(list(headers.values()), axis=1))


@dataclass(frozen=True, eq=False)
class Chart:
    """`draw` gets `data`, which is also what is saved beside the figure."""

    name: str
    caption: str
    data: pd.DataFrame
    draw: Callable[[pd.DataFrame], "Figure"]


Block = Heading | Paragraph | Notice | KeyFigures | Listing | Table | Chart


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    blocks: list[Block]

    @property
    def charts(self) -> list[Chart]:
        return [block for block in self.blocks if isinstance(block, Chart)]
