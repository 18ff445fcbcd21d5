"""The functions behind `heatwright check` and `heatwright solve`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from heatwright.pipeline.check import check_study, warn_of
from heatwright.series.inputs import read_inputs
from heatwright.study.load import load_study, vary
from heatwright.study.schema import BASE_RUN, Study

if TYPE_CHECKING:
    from heatwright.solving.result import Result


def _as_study(study: Study | str | Path) -> Study:
    return study if isinstance(study, Study) else load_study(study)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check(study: Study | str | Path, downloads: str | Path | None = None) -> pd.DataFrame:
    """Read the files of every scenario, and raise `InputError` for anything that would stop a run.

    Returns a row for each series, saying how it was read. A scenario has rows only if it reads something else.
    Doubtful values are logged as warnings.
    """
    return check_study(_as_study(study), lambda run: read_inputs(run, Path(downloads) if downloads else None))


def solve(
    study: Study | str | Path,
    scenario: str = BASE_RUN,
    overrides: Mapping[str, Any] | None = None,
    threads: int | None = None,
    downloads: str | Path | None = None,
) -> Result:
    """One audited run, with its replay. A run without a solution is a `Result` too: look at `status` and `message`."""
    from heatwright.solving.runner import Runner

    runner = Runner(threads or _usable_cores(), Path(downloads) if downloads else None)
    result = runner.solve_scenario(vary(_as_study(study), scenario, overrides), scenario)
    warn_of(result.table("cautions"))
    return result
