"""Joins the tables of a study's jobs, and records what they were made from."""

import platform
from pathlib import Path

import yaml

from heatwright.analysis.business_case import business_cases
from heatwright.pipeline.fingerprint import code_hash, file_hash, library_versions
from heatwright.results import COLUMNS, DISPATCH_TABLES, RESULT_FORMAT, merged, read_table, write_tables, write_text
from heatwright.series.inputs import input_downloads, input_files
from heatwright.solving.result import Result
from heatwright.study.load import vary
from heatwright.study.schema import Study


def write_resolved(study: Study, downloads: Path, folder: Path) -> None:
    """The study with its overrides applied, and all else that is needed to tell whether a result can be repeated."""
    runs = [vary(study, run) for run in study.runs]
    files = {file for run in runs for file in (*input_files(run), *(downloads / d.name for d in input_downloads(run)))}
    record = {
        "result_format": RESULT_FORMAT,
        "study": study.document,
        "inputs": [{"file": str(file), "sha256": file_hash(file)} for file in sorted(files)],
        "versions": {"python": platform.python_version(), **library_versions(), "code": code_hash("analysis")},
    }
    write_text(folder / "resolved.yaml", yaml.safe_dump(record, sort_keys=False, allow_unicode=True, width=120))


def collect(study: Study, parts: list[Path], downloads: Path, folder: Path) -> None:
    tables = merged(
        {path.stem: read_table(path) for path in sorted(part.glob("*.parquet")) if path.stem not in DISPATCH_TABLES}
        for part in parts
    )
    if spec := study.analyses.business_case:
        runs = [(vary(study, run), Result.read(folder / "runs" / run)) for run in study.runs]
        tables["business_case"] = business_cases(spec, runs)
    # A table of an analysis that is no longer asked for must not pass for a result.
    for name in {*COLUMNS, "marginal_prices"} - set(tables):
        (folder / f"{name}.parquet").unlink(missing_ok=True)
    write_resolved(study, downloads, folder)
    write_tables(folder, tables)
