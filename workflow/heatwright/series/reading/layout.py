"""Which rows of a grid are titles, headers, data and footers."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from heatwright.errors import InputError
from heatwright.series.reading.grid import Cell, Grid, as_text
from heatwright.series.reading.header_units import spell_unit
from heatwright.series.reading.numbers import is_missing, is_number
from heatwright.series.reading.stamps import looks_like_time

_SAMPLE_ROWS = 300
_EMPTY, _VALUE, _TEXT = " ", "v", "t"
_SUMMARY = re.compile(
    r"(grand )?(totals?|totalt|totaal|sum|summe|summa|somme|gesamt|gesamtsumme|mean|average|avg|mittelwert"
    r"|durchschnitt|moyenne|min|max|minimum|maximum)\W*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """Row indices. `labels` are further header rows, such as units or group names, the nearest first."""

    header: int | None
    labels: list[int]
    data: list[int]
    about: list[str]
    notes: list[str]


def find_layout(grid: Grid) -> Layout:
    if grid.named:
        return Layout(0, [], list(range(1, len(grid.rows))), grid.about, [])
    filled = [index for index, row in enumerate(grid.rows) if row.count("") < len(row)]
    sample = [grid.rows[index] for index in filled[:_SAMPLE_ROWS]]
    kinds = [_kinds(row) for row in sample]
    header, labels, first = _header_rows(sample, kinds)
    body = filled[first:]
    if header is not None:  # files that were joined repeat their header
        repeated = [sample[index] for index in (header, *labels)]
        body = [index for index in body if grid.rows[index] not in repeated]
    width = max(len(kind) for kind in kinds[first:])
    end = len(body)
    while end > 1 and _is_footer(grid.rows[body[end - 1]], width):
        end -= 1
    titles, footers = filled[: header or 0], body[end:]
    about = _describe([grid.rows[index] for index in titles + footers])
    notes = [f"The header is in {grid.counted} {grid.lines[filled[header]]}."] if header else []
    if footers:
        notes.append(f"Left out the totals or remarks from {grid.counted} {grid.lines[footers[0]]} on.")
    return Layout(None if header is None else filled[header], [filled[i] for i in labels], body[:end], about, notes)


def _kinds(row: list[Cell]) -> str:
    """One letter for each cell, so that rows can be compared by their shape."""
    return "".join(
        _EMPTY if is_missing(cell) else _VALUE if is_number(cell) or looks_like_time(str(cell)) else _TEXT
        for cell in row
    ).rstrip()


def _header_rows(rows: list[list[Cell]], kinds: list[str]) -> tuple[int | None, list[int], int]:
    """The row of names, the other header rows and the first row of data, found upwards from a typical row."""
    shapes = Counter(kind for kind in kinds if _VALUE in kind)
    if not shapes:
        raise InputError("found no rows of numbers", "Check that the export holds data below its header.")
    typical = max(shapes, key=lambda kind: shapes[kind] * kind.count(_VALUE))
    last = _last_header_row(kinds, typical)
    if last is None:
        return None, [], next(index for index, kind in enumerate(kinds) if _VALUE in kind)
    while _VALUE not in kinds[last + 1] and (not kinds[last + 1] or _unit_share(rows[last + 1]) == 1):
        last += 1
    block = [last]
    while len(block) < 3 and block[-1] > 0 and _VALUE not in kinds[block[-1] - 1]:
        block.append(block[-1] - 1)
    header = max(block, key=lambda i: (_overlap(kinds[i], typical), _unit_share(rows[i]) < 0.5, i))
    block = [index for index in block if index > header or not str(rows[index][0]).startswith("# ")]
    labels = [
        index
        for index in block
        if index > header or (index < header and 1 < kinds[index].count(_TEXT) <= len(kinds[header]))
    ]
    return header, labels, last + 1


def _last_header_row(kinds: list[str], typical: str) -> int | None:
    places = [place for place, kind in enumerate(typical) if kind == _VALUE]
    seen = ["".join(kind[place : place + 1] or _EMPTY for place in places) for kind in kinds]
    above = range(kinds.index(typical) - 1, -1, -1)
    for index in above:
        words = 2 * seen[index].count(_TEXT)
        opens_data = _TEXT not in seen[index + 1]
        if _VALUE not in seen[index] and (words > len(places) or (words == len(places) and opens_data)):
            return index
    # Names may be numbers, such as years, meter numbers or the hours of a day.
    return next((index for index in above if _TEXT in seen[index]), None)


def _overlap(kinds: str, typical: str) -> int:
    return sum(_EMPTY not in pair for pair in zip(kinds, typical, strict=False))


def _unit_share(row: list[Cell]) -> float:
    texts = [str(cell) for cell in row if not is_missing(cell)]
    return sum(spell_unit(text) is not None for text in texts) / max(len(texts), 1)


def _is_footer(row: list[Cell], width: int) -> bool:
    kinds = _kinds(row)
    words = [str(cell) for cell, kind in zip(row, kinds, strict=False) if kind == _TEXT]
    if words and _SUMMARY.fullmatch(words[0]) and not any(looks_like_time(str(cell)) for cell in row):
        return True
    return bool(words) and _VALUE not in kinds and len(words) <= max(width / 2, 1)


def _describe(rows: list[list[Cell]]) -> list[str]:
    """The text around the table. A row of keys above a row of values also gives lines of "key: value"."""
    rows = rows[:_SAMPLE_ROWS]
    lines = [", ".join(as_text(cell) for cell in row if cell != "")[:500] for row in rows]
    for keys, values in pairwise(rows):
        if _kinds(keys).count(_TEXT) > 2 and _VALUE not in _kinds(keys) and _VALUE in _kinds(values):
            lines += [f"{key}: {as_text(value)}"[:500] for key, value in zip(keys, values, strict=False)]
    return lines
