"""Tables of process streams and of utilities, from any file that `read_table` reads."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from heatwright.errors import InputError
from heatwright.series.reading.table_file import read_table
from heatwright.series.stream_columns import Columns, find_columns

# Tables round cp, so a load and a cp that are both given may differ by this share.
_AGREEMENT = 0.02
_KINDS = {"": "", "hot": "hot", "h": "hot", "cold": "cold", "c": "cold"}
_YES = ("yes", "y", "true", "1", "1.0", "x", "ja", "wahr", "oui", "vrai")
_NO = ("", "no", "n", "false", "0", "0.0", "nein", "falsch", "non", "faux")


@dataclass(frozen=True)
class StreamTable:
    """`rows` in °C, K, kW and kW/(m² K), with NaN for a number and '' for a text that is not given."""

    rows: pd.DataFrame
    notes: tuple[str, ...]


def read_streams(
    path: Path, sheet: str | None = None, *, encoding: str | None = None, decimal: str | None = None
) -> StreamTable:
    """Rows of `name`, `t_supply`, `t_target`, `heat_kw`, `kind`, `dt_contribution`, `htc`, `zone`, `optional` and
    `schedule`, the name of a series that scales the load. Names may repeat."""
    table = read_table(path, sheet, encoding=encoding, decimal=decimal, having="t_target")
    allowed = ["heat_kw", "cp_kw_per_k", "kind", "dt_contribution", "htc", "zone", "optional", "schedule"]
    columns = find_columns(table, ["name", "t_supply", "t_target"], allowed)
    supply, target = _temperatures(columns, "t_supply"), _temperatures(columns, "t_target")
    heat = _heat(columns, np.abs(supply - target))
    given = columns.choices("kind", _KINDS, "Write hot for a stream that gives heat, or cold for one that takes it.")
    # An idle stream at one temperature does nothing, whichever kind it is.
    given = np.where((heat == 0) & (supply == target) & (given == ""), "hot", given)
    rows = {
        "name": _names(columns),
        "t_supply": supply,
        "t_target": target,
        "heat_kw": heat,
        "kind": _kinds(columns, given, supply, target),
        **_transfer(columns),
        "zone": _zones(columns),
        "optional": columns.choices("optional", {word: word in _YES for word in _YES + _NO}, "Write yes or no."),
        "schedule": columns.texts("schedule"),
    }
    for name, count in Counter(zip(rows["name"], rows["zone"], strict=True)).items():
        if count > 1:
            table.note(f"{count} streams are named '{name[0]}'. All of them count.")
    return StreamTable(pd.DataFrame(rows), tuple(table.notes))


def read_utilities(
    path: Path, sheet: str | None = None, *, encoding: str | None = None, decimal: str | None = None
) -> StreamTable:
    """Rows of `name`, `t_supply`, `t_target`, `kind`, `dt_contribution`, `htc` and `price` per MWh.

    A utility of the kind `both` can be used and raised, and gives a hot and a cold row. Raising it earns its price.
    """
    table = read_table(path, sheet, encoding=encoding, decimal=decimal, having="price")
    columns = find_columns(table, ["name", "t_supply"], ["t_target", "kind", "dt_contribution", "htc", "price"])
    supply = _temperatures(columns, "t_supply")
    target, price = _temperatures(columns, "t_target", supply), columns.numbers("price")
    if not np.isnan(price).all():
        columns.refuse(np.isnan(price), "price", "there is no price", "Give a price for every utility or for none.")
    given = columns.choices("kind", _KINDS | {"both": "both"}, "Write hot, cold or both.")
    kinds = _kinds(columns, given, supply, target)
    high, low = np.maximum(supply, target), np.minimum(supply, target)
    rows = pd.DataFrame({"name": _names(columns), **_transfer(columns)})
    hot = rows.assign(t_supply=high, t_target=low, kind="hot", price=price)
    cold = rows.assign(t_supply=low, t_target=high, kind="cold", price=np.where(kinds == "both", -price, price))
    both = pd.concat([hot[kinds != "cold"], cold[kinds != "hot"]]).sort_index(kind="stable")
    return StreamTable(both.reset_index(drop=True), tuple(table.notes))


def _names(columns: Columns) -> np.ndarray:
    names = columns.texts("name")
    columns.refuse(names == "", "name", "there is no name", "Give one, or remove the row.")
    return names


def _temperatures(columns: Columns, field: str, default: np.ndarray | float = np.nan) -> np.ndarray:
    given = columns.numbers(field)
    values = np.round(np.where(np.isnan(given), default, given), 9)
    columns.refuse(np.isnan(values), field, "there is no temperature", "Give one, or remove the row.")
    columns.refuse(values <= -273.15, field, "the temperature is not above absolute zero", "Correct it.")
    return values


def _not_negative(columns: Columns, field: str, remedy: str) -> np.ndarray:
    values = columns.numbers(field)
    columns.refuse(values < 0, field, "the number is negative", remedy)
    return values


def _heat(columns: Columns, span: np.ndarray) -> np.ndarray:
    if not {"heat_kw", "cp_kw_per_k"} & set(columns.found):
        raise InputError("there is no column 'heat_kw' or 'cp_kw_per_k'", "Add one of them.", columns.table.place())
    remedy = "Give its size: the temperatures or 'kind' say whether a stream is hot or cold."
    heat, cp = _not_negative(columns, "heat_kw", remedy), _not_negative(columns, "cp_kw_per_k", remedy)
    absent = np.isnan(heat)
    columns.refuse(absent & np.isnan(cp), "heat_kw", "there is no load", "Give heat_kw or cp_kw_per_k; 0 if idle.")
    columns.refuse(absent & (span == 0) & (cp > 0), "cp_kw_per_k", "a phase change has no cp", "Give its heat_kw.")
    differs = (span > 0) & (np.abs(cp * span - heat) > _AGREEMENT * heat)
    row = differs.argmax()
    problem = f"the load is {heat[row]:g} kW, but cp times the temperature change is {cp[row] * span[row]:g} kW"
    columns.refuse(differs, "heat_kw", problem, "Correct one, or leave it empty.")
    return np.where(absent, cp * span, heat)


def _kinds(columns: Columns, given: np.ndarray, supply: np.ndarray, target: np.ndarray) -> np.ndarray:
    implied = np.select([supply > target, supply < target], ["hot", "cold"], "")
    columns.refuse(
        (given == "") & (implied == ""),
        "kind",
        "the temperature does not change, so it may give heat or take it",
        "Set 'kind' to hot if it gives heat, or to cold if it takes it.",
    )
    columns.refuse(
        np.isin(given, ["hot", "cold"]) & (implied != "") & (given != implied),
        "kind",
        "the kind contradicts the temperatures",
        "A hot stream is cooled and a cold one is heated: change the kind or swap the temperatures.",
    )
    return np.where(given == "", implied, given)


def _transfer(columns: Columns) -> dict[str, np.ndarray]:
    htc = columns.numbers("htc")
    columns.refuse(htc <= 0, "htc", "the film coefficient is not above 0", "Correct it, or leave it empty.")
    if "htc" in columns.found and not columns.found["htc"].unit:
        # No process stream reaches this in kW/(m² K), and most do in W/(m² K).
        columns.refuse(htc >= 100, "htc", "this is too high for kW/(m² K)", "Name the column 'htc [W/m2/K]'.")
    contribution = _not_negative(columns, "dt_contribution", "Give its size, for hot and cold streams alike.")
    return {"dt_contribution": contribution, "htc": htc}


def _zones(columns: Columns) -> np.ndarray:
    zones = columns.texts("zone")
    if (zones != "").any():
        columns.refuse(zones == "", "zone", "there is no zone", "Give a zone for every stream or for none.")
    spellings: dict[str, str] = {}
    return np.array([spellings.setdefault(zone.casefold(), zone) for zone in zones.tolist()])
