"""The functions behind `heatwright check` and `heatwright solve`."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from heatwright.errors import located
from heatwright.model.checks import check_components
from heatwright.series.inputs import Inputs, check_inputs, read_inputs, reading_key
from heatwright.series.overview import cautions_table, inputs_table
from heatwright.solving.progress import logger
from heatwright.solving.solver import solver_for
from heatwright.study.load import load_study, vary
from heatwright.study.schema import BASE_RUN, Study

if TYPE_CHECKING:
    from heatwright.solving.result import Result


def _as_study(study: Study | str | Path) -> Study:
    return study if isinstance(study, Study) else load_study(study)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _warn(cautions: pd.DataFrame) -> None:
    for row in cautions.drop_duplicates(["key", "message"]).itertuples():
        logger.warning(
            "warning: %s%s: %s", "" if row.run == BASE_RUN else f"scenario '{row.run}': ", row.key, row.message
        )


def check(study: Study | str | Path, downloads: str | Path | None = None) -> pd.DataFrame:
    """Read the files of every scenario, and raise `InputError` for anything that would stop a run.

    Returns a row for each series, saying how it was read. A scenario has rows only if it reads something else.
    Doubtful values are logged as warnings.
    """
    study = _as_study(study)
    seen: dict[str, Inputs] = {}
    tables, cautions = [], []
    for run in study.runs:
        with located(study.path, *([] if run == BASE_RUN else [f"scenario '{run}'"])):
            varied = vary(study, run)
            key = json.dumps(reading_key(varied), default=str)
            if key not in seen:
                seen[key] = read_inputs(varied, Path(downloads) if downloads else None)
                tables.append(inputs_table(varied, seen[key], run))
            check_inputs(varied, seen[key])
            check_components(varied, seen[key])
            solver_for(varied.solver)
            cautions.append(cautions_table(varied, seen[key], run))
    _warn(pd.concat(cautions))
    return pd.concat(tables, ignore_index=True)


def solve(
    study: Study | str | Path,
    scenario: str = BASE_RUN,
    overrides: Mapping[str, Any] | None = None,
    threads: int | None = None,
    downloads: str | Path | None = None,
) -> Result:
    """One audited run, with its replay. A run without a solution is a `Result` too: look at `status` and `message`."""
    from heatwright.solving.runner import Runner

    runner = Runner(threads or usable_cores(), Path(downloads) if downloads else None)
    result = runner.solve_scenario(vary(_as_study(study), scenario, overrides), scenario)
    _warn(result.table("cautions"))
    return result
