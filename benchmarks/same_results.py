"""Do two result folders hold the same tables? python benchmarks/same_results.py FIRST SECOND [--tolerance 1e-9]

Every Parquet file is compared, but for the column `seconds`. A run that was stopped by its time limit in either folder
is named and left out. The exit status is 1 if anything else differs.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
import pandas as pd

_CUT_SHORT = ("feasible", "no_solution")
_COLUMNS_OF_RUNS = ("run", "design", "scenario", "baseline", "reference")


def _tables(folder: Path) -> set[Path]:
    paths = (path.relative_to(folder) for path in folder.rglob("*.parquet"))
    return {path for path in paths if not any(part.startswith(".") for part in path.parts)}


def _cut_short(folders: tuple[Path, Path], path: Path) -> set[str]:
    """The runs of this table's study that hit a time limit, which leaves their gap unproven."""
    summaries = (folder / place / "runs.parquet" for folder in folders for place in path.parents)
    runs = [pd.read_parquet(file, columns=["run", "status"]) for file in summaries if file.is_file()]
    return {run for table in runs for run in table.loc[table["status"].isin(_CUT_SHORT), "run"]}


def _comparable(file: Path, left_out: set[str]) -> pd.DataFrame:
    table = pd.read_parquet(file).drop(columns="seconds", errors="ignore")
    names = table[[column for column in _COLUMNS_OF_RUNS if column in table]]
    return table[~names.isin(left_out).any(axis=1)].reset_index(drop=True)


def _difference(first: pd.DataFrame, second: pd.DataFrame, tolerance: float) -> str:
    if first.shape != second.shape or list(first) != list(second):
        return f"{len(first)} rows of {list(first)} against {len(second)} rows of {list(second)}"
    for name in first:
        one, other = first[name], second[name]
        if one.dtype.kind == other.dtype.kind == "f":
            is_same = np.isclose(one, other, rtol=tolerance, atol=tolerance, equal_nan=True)
        else:
            is_same = (one.astype(str).fillna("") == other.astype(str).fillna("")).to_numpy()
        if not is_same.all():
            row = int(np.argmin(is_same))
            return f"'{name}' in {np.sum(~is_same)} rows, first in row {row}: {one[row]} against {other[row]}"
    return ""


def differences(first: Path, second: Path, tolerance: float = 0.0) -> list[str]:
    found, compared, skipped = [], 0, set()
    for path in sorted(_tables(first) | _tables(second)):
        left_out = _cut_short((first, second), path)
        if own := left_out & {path.stem, path.parent.name}:
            skipped |= {f"{path.parts[0]}: {run}" for run in own}
        elif not ((first / path).is_file() and (second / path).is_file()):
            found.append(f"{path}: is in one folder only")
        else:
            compared += 1
            if text := _difference(*(_comparable(folder / path, left_out) for folder in (first, second)), tolerance):
                found.append(f"{path}: {text}")
    print(
        f"Compared {compared} tables." + (f" Left out, at a time limit: {', '.join(sorted(skipped))}." * bool(skipped))
    )
    return found if compared else [*found, "there is no table to compare"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs=2, type=Path)
    parser.add_argument("--tolerance", type=float, default=0.0, help="relative and absolute; by default, none")
    arguments = parser.parse_args()
    different = differences(*arguments.folders, arguments.tolerance)
    print("\n".join(different) or "They are the same.")
    sys.exit(bool(different))
