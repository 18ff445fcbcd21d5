"""The work of each job. A job imports only what its kind needs."""

import atexit
import gc
import json
import logging
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heatwright.errors import HeatwrightError
from heatwright.pipeline.fingerprint import Untracked
from heatwright.results import merged, replacing, replacing_folder, write_tables
from heatwright.study.load import parse_study
from heatwright.study.schema import Study
from heatwright.study.solar_targets import SolarTargets

if TYPE_CHECKING:
    from heatwright.solving.runner import Runner

Task = dict[str, Any]


def study_of(task: Task) -> Study:
    return parse_study(task["study"]["document"], Path(task["study"]["path"]))


def _keep(path: Path, content: object) -> None:
    """Pickles pass between jobs only. Their names hold the code's hash, so no other version ever opens one."""
    with replacing(path) as partial:
        partial.write_bytes(pickle.dumps(content))


def _kept(path: str) -> Any:
    return pickle.loads(Path(path).read_bytes())


def primed(runner: "Runner", task: Task) -> Study:
    """The task's run, whose inputs and typical days the runner now has."""
    study = study_of(task)
    runner.inputs(study, _kept(task["inputs"]))
    runner.days(study, _kept(task["days"]))
    return study


def _download(task: Task, output: Path, threads: int) -> None:
    from heatwright.series.downloads import Download, fetch

    fetch(Download(**task["download"]), output)


def _read(task: Task, output: Path, threads: int) -> None:
    from heatwright.series.inputs import read_inputs

    _keep(output, read_inputs(study_of(task), Path(task["downloads"])))


def _aggregate(task: Task, output: Path, threads: int) -> None:
    from heatwright.series.aggregate import choose_days
    from heatwright.series.inputs import check_inputs

    study, inputs = study_of(task), _kept(task["inputs"])
    check_inputs(study, inputs)
    _keep(output, choose_days(study, inputs))


def _solve(task: Task, output: Path, threads: int) -> None:
    from heatwright.solving.runner import Runner

    runner = Runner(threads)
    result = runner.solve_scenario(primed(runner, task), task["run"])
    logging.getLogger("heatwright").info("%s", result.headline())
    with replacing_folder(output) as partial:
        result.write(partial)


def _analyse(task: Task, output: Path, threads: int) -> None:
    from heatwright.pipeline.analyses import analyse

    with replacing_folder(output) as partial:
        analyse(task, partial, threads)


def _solar_targets(task: Task, output: Path, threads: int) -> None:
    from heatwright.analysis.solar_targets import solar_targets

    parts = []
    for run in task["runs"]:
        study = study_of(run)
        spec = SolarTargets.model_validate(task["spec"], context={"currency": study.currency})
        parts.append(solar_targets(study, _kept(run["inputs"]), run["run"], spec))
    with replacing_folder(output) as partial:
        write_tables(partial, merged(parts))


def _collect(task: Task, output: Path, threads: int) -> None:
    from heatwright.pipeline.collect import collect

    collect(study_of(task), [Path(part) for part in task["parts"]], Path(task["downloads"]), output.parent)


def _report(task: Task, output: Path, threads: int) -> None:
    from heatwright.report import write_report

    write_report(output.parent)


def _index(task: Task, output: Path, threads: int) -> None:
    from heatwright.report import write_index

    write_index(output.parent, task["studies"])


_WORK: dict[str, Callable[[Task, Path, int], None]] = {
    "download": _download,
    "read": _read,
    "aggregate": _aggregate,
    "solve": _solve,
    "solar_targets": _solar_targets,
    "collect": _collect,
    "report": _report,
    "index": _index,
}


def run_job(text: str | Untracked, output: str, log: str, threads: int) -> None:
    # The process is about to end, so searching the libraries' objects for garbage would waste a third of a second.
    atexit.register(gc.freeze)
    task, logger = json.loads(text if isinstance(text, str) else text.text), logging.getLogger("heatwright")
    logger.setLevel(logging.INFO)
    logger.propagate = False
    for handler in (logging.FileHandler(log, "w", encoding="utf-8"), logging.StreamHandler()):
        logger.addHandler(handler)
    try:
        _WORK.get(task["kind"], _analyse)(task, Path(output), threads)
    except HeatwrightError as error:
        logger.error("error: %s", error)
        sys.exit(error.exit_status)
    except Exception:
        logger.exception("The job failed.")
        sys.exit(1)
