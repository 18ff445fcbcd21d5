"""The result tables: their columns, and how they are written and read."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from heatwright.errors import InputError

RESULT_FORMAT = 1
_FORMAT_KEY = b"heatwright_format"
DISPATCH_TABLES = ("dispatch", "replay_dispatch")
REPLAY_TABLES = ("costs", "yearly_costs", "emissions", "exchanger_loads")
"""These are written for a replay too, with `replay_` before their names."""
STREAM_CARRIER = "(streams)"
"""Stands in the `carrier` column for the heat of all streams, which adds up to nothing in each step."""
UNMET = "(unmet)"
"""Stands in the `component` column for what a replay could not balance."""
Tables = dict[str, pd.DataFrame]

_TEXT = {"run", "status", "message", "component", "category", "carrier", "unit", "kind", "design", "scenario"}
_TEXT |= {"sweep", "parameter", "text", "limit", "baseline", "reference", "criterion", "name", "origin", "notes"}
_TEXT |= {"owner", "quantity", "zone"}
_TEXT |= {"day_type", "task", "equipment", "state", "exchanger", "hot", "cold", "hot_side", "cold_side"}
_WHOLE = {"units", "year", "point", "typical_days", "day"}
_TEXT |= {"basis", "key"}
_TEXT |= {"collector", "store", "curve"}
_WHOLE |= {"sunny", "shady", "slices"}
_WHOLE |= {"stage", "process_state"}
_FLAGS = {"hot_is_process", "cold_is_process", "generated", "is_process", "optional"}
COLUMNS = {
    "runs": "run status total_cost emissions_t gap replay_cost replay_emissions_t unmet_kwh seconds "
    "kind investment replay_gap replay_co2_excess_t typical_days message",
    "sizes": "run component size unit existing investment exact_investment lifetime owner "
    "exact_cost_change low_cost_change high_cost_change",
    "costs": "run component category cost",
    "yearly_costs": "run year component category cost",
    "emissions": "run year component emissions_t",
    "energy": "run year component carrier kwh given_kwh taken_kwh",
    "streams": "run component quantity name kind zone t_supply t_target dt_contribution htc is_process optional",
    "network_estimate": "run zone area_m2 units investment cost message",
    "exchangers": "run exchanger hot cold hot_is_process cold_is_process stage area_m2 existing_m2 investment cost",
    "exchanger_loads": "run exchanger process_state hot cold heat_kw hours t_hot_in t_hot_out t_cold_in t_cold_out "
    "needed_m2",
    "duration_curves": "run name unit share real modelled",
    "schedule": "run component day_type task equipment start_h end_h batch_t",
    "stocks": "run component day_type state time_h stock_t received_t delivered_t",
    "matches": "run component day_type exchanger hot cold hot_side cold_side start_h end_h kwh",
    "decisions": "run name value",
    "added_days": "run day",
    "sweeps": "run sweep point parameter value unit text",
    "front": "run total_cost emissions_t abatement_cost scenario point status cap_t break_even_tax reference "
    "levelised_abatement_cost",
    "break_even": "run component capex break_even_capex size unit cut message",
    "co2_prices": "run limit year price",
    "regret": "design scenario regret total_cost status message",
    "one_design": "run criterion scenario probability total_cost regret status",
    "business_case": "run baseline investment yearly_saving payback_years npv irr years co2_avoided_t_per_year "
    "abatement_cost cost_per_product co2_t_per_product unit message basis",
    "solar_targets": "run coverable_kwh_per_day yield_kwh_per_m2_day area_m2 volume_m3 payback_years "
    "demand_kwh_per_day sunny shady investment solar_kwh_per_year solar_share heat_price collector store message",
    "solar_patterns": "run sunny shady spells_covered area_m2 volume_m3 investment solar_kwh_per_year solar_share "
    "payback_years message",
    "solar_slices": "run start_h end_h irradiance yield_kw_per_m2 demand_kw coverable_kw",
    "solar_slice_errors": "run slices error",
    "capture_curves": "run curve heat_kw demand_c storage_c capture_c",
    "site_profiles": "run curve heat_kw shifted_c",
    "inputs": "run name unit origin generated mean min max duration_error notes",
    "cautions": "run key message",
}
COLUMNS |= {f"replay_{name}": COLUMNS[name] for name in REPLAY_TABLES}


def table(name: str, rows: Iterable[tuple | dict] = ()) -> pd.DataFrame:
    """A result table with its columns and types, however few rows it has."""
    columns = COLUMNS[name].split()
    kinds = {c: "str" if c in _TEXT else "Int64" if c in _WHOLE else "bool" if c in _FLAGS else float for c in columns}
    return pd.DataFrame(list(rows), columns=columns).astype(kinds)


def merged(parts: Iterable[Tables]) -> Tables:
    by_name: dict[str, list[pd.DataFrame]] = {}
    for part in parts:
        for name, frame in part.items():
            by_name.setdefault(name, []).append(frame)
    return {name: pd.concat(frames, ignore_index=True) for name, frames in by_name.items()}


def _partial(path: Path) -> Path:
    return path.with_name(f".{path.name}.{os.urandom(4).hex()}.partial")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` only once it is complete."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = _partial(path)
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def replacing_folder(path: Path) -> Iterator[Path]:
    """A folder to write into, which takes the place of `path` only once it is complete."""
    partial = _partial(path)
    partial.mkdir(parents=True)
    # A new run sweeps partial folders away, even under a cluster job of a killed one. That job must then fail.
    witness = partial / ".unswept"
    try:
        witness.touch()
        yield partial
        witness.unlink()
        shutil.rmtree(path, ignore_errors=True)
        partial.replace(path)
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")


def write_table(path: Path, frame: pd.DataFrame) -> None:
    content = pa.Table.from_pandas(frame, preserve_index=False)
    content = content.replace_schema_metadata({**content.schema.metadata, _FORMAT_KEY: str(RESULT_FORMAT)})
    with replacing(path) as partial:
        pq.write_table(content, partial, compression="zstd")


def read_table(path: Path) -> pd.DataFrame:
    content = pq.read_table(path)
    version = int((content.schema.metadata or {}).get(_FORMAT_KEY, RESULT_FORMAT))
    if version > RESULT_FORMAT:
        raise InputError(f"has result format {version}, which is newer than this program", "Update heatwright.", [path])
    return content.to_pandas()


def write_tables(folder: Path, tables: Tables) -> None:
    """`runs` comes last, so that a folder with it is complete."""
    for name in sorted(tables, key=lambda name: name == "runs"):
        write_table(folder / f"{name}.parquet", tables[name])
