"""Numbers as people write them, and which decimal mark they prove."""

import math
import re
from collections.abc import Iterable

from heatwright.series.reading.grid import Cell
from heatwright.series.reading.header_units import spell_unit

_MISSING = {
    "",
    "-",
    "--",
    "---",
    "–",
    "—",
    "?",
    "n/a",
    "n/e",
    "na",
    "n.a.",
    "k.a.",
    "nan",
    "null",
    "none",
    "#n/a",
    "#nv",
}
_TYPOGRAPHY = str.maketrans("−–－\xa0\u202f\u2009’．，", "---   '.,")
_THOUSANDS = {".": ",", ",": "."}
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)(?:[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|\d*)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?"
    )
    for mark, other in _THOUSANDS.items()
}
_WITH_UNIT = re.compile(r"([€£$]?) ?([-+(]?[\d.,' ]*\d(?:[eE][-+]?\d+)?\)?) ?([^\d\s.,].{0,20})?")


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


def parse_number(text: str, decimal: str) -> float | None:
    """The finite number that `text` is under this decimal mark."""
    if not _NUMBER[decimal].fullmatch(text):
        text = _with_plain_sign(text.translate(_TYPOGRAPHY))
        if not _NUMBER[decimal].fullmatch(text):
            return None
    number = float(text.replace(_THOUSANDS[decimal], "").replace(" ", "").replace("'", "").replace(",", "."))
    return number + 0.0 if math.isfinite(number) else None  # adding zero turns -0.0 into 0.0


def _with_plain_sign(text: str) -> str:
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1]
    return "-" + text[:-1] if text.endswith("-") else text.removeprefix("'")


def split_unit(text: str) -> tuple[str, str | None]:
    """The number and the unit in a cell such as "12.5 kW"; the cell itself if it has no known unit."""
    match = _WITH_UNIT.fullmatch(text.translate(_TYPOGRAPHY)) if len(text) < 60 else None
    unit = spell_unit(match[1] + (match[3] or "")) if match and (match[1] or match[3]) else None
    return (match[2], unit) if match and unit else (text, None)


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    text = split_unit(cell)[0]
    return parse_number(text, ".") is not None or parse_number(text, ",") is not None


def proven_marks(texts: Iterable[str]) -> dict[str, str]:
    """For each decimal mark, the first text that is a number only under that mark."""
    proofs: dict[str, str] = {}
    for text in texts:
        if proofs and ("," if "." in proofs else ".") not in text:
            continue
        point, comma = parse_number(text, "."), parse_number(text, ",")
        if (point is None) != (comma is None):
            proofs.setdefault("," if point is None else ".", text)
    return proofs


def is_ambiguous(text: str) -> bool:
    """Whether the decimal mark changes the value, as in 1.234."""
    point, comma = parse_number(text, "."), parse_number(text, ",")
    return point is not None and comma is not None and point != comma
