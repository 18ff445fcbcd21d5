"""The check before `heatwright run`. What it reads is handed to the `read` jobs, so that no file is read twice."""

import pickle
from pathlib import Path

from heatwright.pipeline.check import check_study
from heatwright.pipeline.jobs import handed_over
from heatwright.pipeline.plan import Plan, inputs_file
from heatwright.results import replacing
from heatwright.series.inputs import Inputs, input_downloads, read_inputs
from heatwright.study.load import vary
from heatwright.study.schema import Study


def precheck(plan: Plan, folder: Path) -> dict[Path, bytes]:
    """Raises `InputError`, or returns the files to hand over. The plan's paths are relative to `folder`."""
    newly_read: dict[Path, bytes] = {}

    def read(run: Study) -> Inputs:
        path = folder / inputs_file(plan, run)
        if path.exists():
            return pickle.loads(path.read_bytes())
        inputs = read_inputs(run)
        newly_read[handed_over(path)] = pickle.dumps(inputs)
        return inputs

    for study in plan.studies.values():
        # Downloads are the workflow's own jobs, so such a study's files are checked there.
        if not any(input_downloads(vary(study, run)) for run in study.runs):
            check_study(study, read)
    return newly_read


def hand_over(files: dict[Path, bytes]) -> None:
    for path, content in files.items():
        with replacing(path) as partial:
            partial.write_bytes(content)
