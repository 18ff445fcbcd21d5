"""The work of each job. A job imports only what its kind needs."""

from __future__ import annotations

import logging
import pickle
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heatwright.garbage import never_collected

if TYPE_CHECKING:
    from heatwright.solving.runner import Runner
    from heatwright.study.schema import Study

Task = dict[str, Any]


def study_of(task: Task) -> Study:
    from heatwright.study.load import parse_study

    return parse_study(task["study"]["document"], Path(task["study"]["path"]))


def handed_over(output: Path) -> Path:
    """Where `heatwright run` leaves what its check has read already."""
    return output.with_suffix(".checked")


def _keep(path: Path, content: object) -> None:
    """Pickles pass between jobs only. Their names hold the code's hash, so no other version ever opens one."""
    from heatwright.results import replacing

    with replacing(path) as partial:
        partial.write_bytes(pickle.dumps(content))


def _kept(path: str) -> Any:
    return pickle.loads(Path(path).read_bytes())


def primed(runner: Runner, task: Task) -> Study:
    """The task's run, whose inputs and typical days the runner now has."""
    study = study_of(task)
    runner.inputs(study, _kept(task["inputs"]))
    runner.days(study, _kept(task["days"]))
    return study


def _download(task: Task, output: Path, threads: int) -> None:
    from heatwright.series.downloads import Download, fetch

    fetch(Download(**task["download"]), output)


def _read(task: Task, output: Path, threads: int) -> None:
    if handed_over(output).exists():
        handed_over(output).replace(output).touch()
        return
    from heatwright.series.inputs import read_inputs

    _keep(output, read_inputs(study_of(task), Path(task["downloads"])))


def _aggregate(task: Task, output: Path, threads: int) -> None:
    from heatwright.series.aggregate import choose_days
    from heatwright.series.inputs import check_inputs

    study, inputs = study_of(task), _kept(task["inputs"])
    check_inputs(study, inputs)
    _keep(output, choose_days(study, inputs))


def _solve(task: Task, output: Path, threads: int) -> None:
    with never_collected():
        from heatwright.results import replacing_folder
        from heatwright.solving.runner import Runner

        runner = Runner(threads)
        study = primed(runner, task)
    result = runner.solve_scenario(study, task["run"])
    logging.getLogger("heatwright").info("%s", result.headline())
    with replacing_folder(output) as partial:
        result.write(partial)


def _analyse(task: Task, output: Path, threads: int) -> None:
    with never_collected():
        from heatwright.pipeline.analyses import analyse
        from heatwright.results import replacing_folder

    with replacing_folder(output) as partial:
        analyse(task, partial, threads)


def _solar_targets(task: Task, output: Path, threads: int) -> None:
    from heatwright.analysis.solar_targets import solar_targets
    from heatwright.results import merged, replacing_folder, write_tables
    from heatwright.study.solar_targets import SolarTargets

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
    with never_collected():
        import_module("heatwright.report.contents")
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


def work(task: Task, output: Path, threads: int) -> None:
    do = _WORK.get(task["kind"], _analyse)
    if do in (_solve, _analyse, _report):
        do(task, output, threads)
    else:
        # These jobs are little more than their imports.
        with never_collected():
            do(task, output, threads)
