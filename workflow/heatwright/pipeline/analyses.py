"""Runs one job of an analysis and writes its tables."""

from collections.abc import Iterable
from pathlib import Path

from heatwright.analysis.break_even import break_even_costs
from heatwright.analysis.front import trace_front
from heatwright.analysis.marginal import marginal_prices
from heatwright.analysis.one_design import one_design
from heatwright.analysis.regret import regrets_in
from heatwright.analysis.sweep import run_sweep
from heatwright.pipeline.jobs import Task, primed
from heatwright.results import DISPATCH_TABLES, Tables, merged, write_table, write_tables
from heatwright.solving.progress import logger
from heatwright.solving.result import Result
from heatwright.solving.runner import Runner
from heatwright.study.analyses import Front, OneDesign, Sweep


def _summaries(results: Iterable[Result], folder: Path) -> Tables:
    """Each run's dispatch goes to disk at once, so that only the short tables add up in memory."""
    summaries = []
    for result in results:
        logger.info("%s", result.headline())
        for name in DISPATCH_TABLES:
            if name in result.tables:
                write_table(folder / name / f"{result.run}.parquet", result.tables[name])
        summaries.append(result.summary())
    return merged(summaries)


def analyse(task: Task, folder: Path, threads: int) -> None:
    runner = Runner(threads, Path(task["downloads"]))
    studies = {run["run"]: primed(runner, run) for run in task["runs"]}
    results = {run: Result.read(path) for run, path in task["results"].items()}
    run, study = next(iter(studies.items()))
    match task["kind"]:
        case "sweep":
            points = run_sweep(study, task["sweep"], Sweep.model_validate(task["spec"]), runner, range(*task["points"]))
            tables = _summaries(points, folder)
        case "front":
            reference = next(iter(results.values()), None)
            runs, front = trace_front(study, run, Front.model_validate(task["spec"]), runner, reference)
            tables = _summaries(runs, folder) | {"front": front}
        case "break_even":
            tables = {"break_even": break_even_costs(study, results[run], runner, task["alone"])}
        case "marginal_prices":
            tables = marginal_prices(study, results[run], runner)
        case "regret":
            tables = {"regret": regrets_in(study, results[run], list(results.values()), runner)}
        case "one_design":
            runs, common = one_design(studies, results, OneDesign.model_validate(task["spec"]), runner)
            tables = _summaries(runs, folder) | {"one_design": common}
    write_tables(folder, tables)
