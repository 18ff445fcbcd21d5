"""Finds all that would stop a study's runs, without building a model."""

import json
import logging
from collections.abc import Callable

import pandas as pd

from heatwright.errors import located
from heatwright.model.checks import check_components
from heatwright.series.inputs import Inputs, check_inputs, reading_key
from heatwright.series.overview import cautions_table, inputs_table
from heatwright.study.load import vary
from heatwright.study.schema import BASE_RUN, Study


def warn_of(cautions: pd.DataFrame) -> None:
    for row in cautions.drop_duplicates(["key", "message"]).itertuples():
        scenario = "" if row.run == BASE_RUN else f"scenario '{row.run}': "
        logging.getLogger("heatwright").warning("warning: %s%s: %s", scenario, row.key, row.message)


def _check_solver(study: Study) -> None:
    # The default needs no check, which would import the solver.
    if study.solver.name != "highs" or study.solver.options:
        from heatwright.solving.solver import solver_for

        solver_for(study.solver)


def check_study(study: Study, read: Callable[[Study], Inputs]) -> pd.DataFrame:
    """A row for each series. `read` is called once for each set of runs that share their inputs."""
    seen: dict[str, Inputs] = {}
    tables, cautions = [], []
    for run in study.runs:
        with located(study.path, *([] if run == BASE_RUN else [f"scenario '{run}'"])):
            varied = vary(study, run)
            key = json.dumps(reading_key(varied), default=str)
            if key not in seen:
                seen[key] = read(varied)
                tables.append(inputs_table(varied, seen[key], run))
            check_inputs(varied, seen[key])
            check_components(varied, seen[key])
            _check_solver(varied)
            cautions.append(cautions_table(varied, seen[key], run))
    warn_of(pd.concat(cautions))
    return pd.concat(tables, ignore_index=True)
