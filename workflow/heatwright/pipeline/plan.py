"""Turns the workflow's config into jobs, each with just the parameters and files that it uses."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from heatwright.errors import InputError, suggest
from heatwright.pipeline.fingerprint import code_hash, digest, file_hash
from heatwright.pipeline.resources import Workload, of_files, of_run, of_tables
from heatwright.series.aggregate import aggregation_key
from heatwright.series.inputs import files_by_key, input_downloads, input_files, reading_key
from heatwright.study.analyses import Front, OneDesign, Sweep
from heatwright.study.load import load_study, parse_study, vary
from heatwright.study.overrides import overridden
from heatwright.study.schema import Study
from heatwright.study.yaml_file import read_yaml

CONFIG_KEYS = ("studies", "results", "runs", "overrides", "data", "sweep_jobs", "memory_factor", "time_factor")
RECORDS_STAMP = ".snakemake/heatwright.records"
"""As old as Snakemake's records. Without them it would take any result for current, so all solves follow this file."""
_CONFIG = "the workflow's config"
_MOST_POINTS_IN_A_JOB = 100
# Fewer points than this do not repay a job's imports.
_LEAST_POINTS_IN_A_JOB = 3
_SWEEP_JOB_SECONDS = 150
_PROBES_FOR_BREAK_EVEN = 4
# Snakemake would take some other characters in an input's path for wildcards, or pass them to a shell.
_PLAIN_PATH = re.compile(r"[\w/.][\w/.,+ -]*")
Key = tuple[str, ...]
"""A rule, followed by its wildcards."""


@dataclass(frozen=True)
class Job:
    """`task` is one JSON text, since Snakemake compares other kinds of parameter too loosely."""

    task: str
    inputs: list[str]
    output: str
    workload: Workload


@dataclass
class Plan:
    results: str
    is_module: bool = False
    memory_factor: float = 1.0
    time_factor: float = 1.0
    studies: dict[str, Study] = field(default_factory=dict)
    jobs: dict[Key, Job] = field(default_factory=dict)
    """Each comes after those that it needs."""
    _hashes: dict[Path, str] = field(default_factory=dict)

    def path(self, *parts: str) -> str:
        return Path(self.results, *parts).as_posix()

    def add(self, key: Key, inputs: list[str], output: str, workload: Workload, /, **task: Any) -> None:
        self.jobs.setdefault(key, Job(json.dumps(task, default=str), list(dict.fromkeys(inputs)), output, workload))

    def as_input(self, file: Path) -> str | None:
        """A module leaves raw files to Snakemake, since the importing workflow may have rules that make them."""
        path = (file.relative_to(Path.cwd()) if file.is_relative_to(Path.cwd()) else file).as_posix()
        return path if self.is_module and _PLAIN_PATH.fullmatch(path) else None

    def contents(self, study: Study) -> list[str]:
        """Hashes of the other raw files. Unlike a date, they also tell a file that was replaced by an older one."""
        files = {key: file for key, file in files_by_key(study).items() if not self.as_input(file)}
        for key, file in files.items():
            if not file.is_file():
                raise InputError(f"there is no file {file}", "Paths are relative to the study file.", [study.path, key])
            if file not in self._hashes:
                self._hashes[file] = file_hash(file)
        return [self._hashes[file] for file in files.values()]

    def threads(self, key: Key, cores: int | None, attempt: int = 1) -> int:
        """On one machine, `cores` go to separate jobs first. On a cluster they are None."""
        solving = sum(rule in ("solve", "analyse") for rule, *_ in self.jobs)
        return self.jobs[key].workload.threads(None if cores is None else cores // solving, attempt)

    def memory_mb(self, key: Key, attempt: int = 1) -> int:
        return math.ceil(self.jobs[key].workload.memory_mb(attempt) * self.memory_factor)

    def minutes(self, key: Key, attempt: int = 1) -> int:
        return math.ceil(self.jobs[key].workload.minutes(attempt) * self.time_factor)

    @cached_property
    def priorities(self) -> dict[Key, int]:
        """The seconds from a job's start to the end of the longest chain that waits for it."""
        waiting: dict[str, float] = {}
        seconds = {}
        for key, job in reversed(self.jobs.items()):
            seconds[key] = job.workload.seconds + waiting.get(job.output, 0)
            for path in job.inputs:
                waiting[path] = max(waiting.get(path, 0), seconds[key])
        return {key: round(value) for key, value in seconds.items()}


def inputs_file(plan: Plan, study: Study) -> str:
    """It is named by all that it depends on, so that runs with equal inputs share it."""
    return plan.path(
        study.name, "work", f"{digest([reading_key(study), plan.contents(study), code_hash('reading')])}.inputs"
    )


def _portable(study: Study) -> dict[str, Any]:
    """A run as a job needs it. The description is left out, so that rewording it solves nothing."""
    return {"path": str(study.path), "document": {k: v for k, v in study.document.items() if k != "description"}}


class _StudyPlanner:
    def __init__(self, plan: Plan, study: Study, sweep_jobs: int | None) -> None:
        self.plan, self.study, self.sweep_jobs = plan, study, sweep_jobs
        self.folder, self.downloads = plan.path(study.name), plan.path("downloads")
        self.runs = {run: vary(study, run) for run in study.runs}
        self.prepared = {run: self._prepare(varied) for run, varied in self.runs.items()}
        self.parts: list[str] = []

    def _raw_inputs(self, study: Study) -> list[str]:
        downloads = {f"{self.downloads}/{download.name}": download for download in input_downloads(study)}
        for path, download in downloads.items():
            self.plan.add(("download", download.name), [], path, Workload(), kind="download", download=vars(download))
        return [*filter(None, map(self.plan.as_input, input_files(study))), *downloads]

    def _prepare(self, study: Study) -> dict[str, str]:
        """The jobs that read and aggregate, and their outputs."""
        inputs = inputs_file(self.plan, study)
        read_key = Path(inputs).stem
        days_key = digest([read_key, aggregation_key(study)])
        days = f"{self.folder}/work/{days_key}.days"
        task = {"study": _portable(study), "downloads": self.downloads, "inputs": inputs}
        reading = of_files(sum(file.stat().st_size for file in input_files(study) if file.is_file()))
        self.plan.add(("read", study.name, read_key), self._raw_inputs(study), inputs, reading, kind="read", **task)
        self.plan.add(("aggregate", study.name, days_key), [inputs], days, Workload(), kind="aggregate", **task)
        return {"inputs": inputs, "days": days}

    def _run(self, run: str) -> dict[str, Any]:
        return {"study": _portable(self.runs[run]), "run": run, **self.prepared[run]}

    def _result(self, run: str) -> str:
        return f"{self.folder}/runs/{run}"

    def _analysis(
        self, name: str, runs: list[str], results: list[str], workload: Workload, files: Iterable[str] = (), **task: Any
    ) -> None:
        prepared = [file for run in runs for file in self.prepared[run].values()]
        self.parts.append(f"{self.folder}/analyses/{name}")
        self.plan.add(
            ("analyse", self.study.name, name),
            [*prepared, *map(self._result, results), *files, RECORDS_STAMP],
            self.parts[-1],
            workload,
            runs=[self._run(run) for run in runs],
            results={run: self._result(run) for run in results},
            downloads=self.downloads,
            code=code_hash("analysis"),
            **task,
        )

    def _sweep(self, name: str, sweep: Sweep) -> None:
        varied, point = self.runs[sweep.scenario], of_run(self.runs[sweep.scenario], sweep.replay)
        changes_files = any(
            key.split(".")[0] in ("series", "site", "time") or "file" in key or "table" in key for key in sweep.values
        )
        points = [vary(varied, overrides=values) for values in sweep.each_value()] if changes_files else []
        files = [file for study in points for file in self._raw_inputs(study)]
        contents = [self.plan.contents(study) for study in points]
        # Each point starts from the last. So that results do not depend on the machine, neither does the split.
        wanted = self.sweep_jobs or max(2, round(point.expected_seconds * sweep.count / _SWEEP_JOB_SECONDS))
        jobs = max(min(wanted, sweep.count // _LEAST_POINTS_IN_A_JOB), math.ceil(sweep.count / _MOST_POINTS_IN_A_JOB))
        for job in range(jobs):
            first, end = sweep.count * job // jobs, sweep.count * (job + 1) // jobs
            task = {"sweep": name, "spec": sweep.model_dump(), "points": [first, end], "contents": contents}
            self._analysis(
                f"sweep.{name}.{job}", [sweep.scenario], [], point * (end - first), files, kind="sweep", **task
            )

    def _fronts(self, front: Front) -> None:
        written = self.study.document["analyses"]["front"]
        spec = {} if written is True else {k: v for k, v in written.items() if k not in ("scenarios", "references")}
        # The two ends are solved twice: for one objective, and then for the other.
        solves = (len(front.caps) + len(front.shares) or front.points) + 2
        for run in front.scenarios:
            reference = front.references.get(run, front.reference)
            workload = of_run(self.runs[run], front.replay) * solves
            self._analysis(f"front.{run}", [run], [reference] if reference else [], workload, kind="front", spec=spec)

    def _one_design(self, spec: OneDesign, futures: tuple[str, ...]) -> None:
        served = list(spec.probabilities or spec.scenarios or futures)
        in_turn = sum((of_run(self.runs[run], True) for run in served), Workload())
        at_once = sum(of_run(self.runs[run], False).cells for run in served)
        workload = replace(in_turn, cells=in_turn.cells + at_once)
        self._analysis("one_design", served, served, workload, kind="one_design", spec=spec.model_dump())

    def _analyses(self) -> None:
        asked, written = self.study.analyses, self.study.document.get("analyses", {})
        for name, sweep in asked.sweeps.items():
            self._sweep(name, sweep)
        if asked.front:
            self._fronts(asked.front)
        alone = bool(asked.break_even and asked.break_even.alone)
        for run in asked.break_even.scenarios if asked.break_even else ():
            # About half of a plant's components are for sale, and half of those are turned down.
            workload = of_run(self.runs[run], False) * (_PROBES_FOR_BREAK_EVEN * len(self.runs[run].enabled) / 4)
            self._analysis(f"break_even.{run}", [run], [run], workload, kind="break_even", alone=alone)
        for run in asked.marginal_prices.scenarios if asked.marginal_prices else ():
            workload = of_run(self.runs[run], False) * 2
            self._analysis(f"marginal_prices.{run}", [run], [run], workload, kind="marginal_prices")
        futures = asked.futures(self.study.runs)
        if asked.solar_targets:
            spec = {} if written["solar_targets"] is True else written["solar_targets"]
            self._analysis("solar_targets", list(futures or self.runs), [], Workload(), kind="solar_targets", spec=spec)
        compared = list(asked.regret.scenarios or futures) if asked.regret else []
        for run in compared:
            workload = of_run(self.runs[run], False) * len(compared)
            self._analysis(f"regret.{run}", [run], compared, workload, kind="regret")
        if asked.one_design:
            self._one_design(asked.one_design, futures)

    def add_jobs(self) -> None:
        name = self.study.name
        workloads = {run: of_run(varied, varied.solver.replay) for run, varied in self.runs.items()}
        for run, workload in workloads.items():
            inputs = [*self.prepared[run].values(), RECORDS_STAMP]
            task = {"kind": "solve", "code": code_hash("solving"), **self._run(run)}
            self.plan.add(("solve", name, run), inputs, self._result(run), workload, **task)
            self.parts.append(self._result(run))
        self._analyses()
        whole = {"path": str(self.study.path), "document": self.study.document}
        task = {"study": whole, "parts": self.parts, "downloads": self.downloads, "code": code_hash("analysis")}
        runs, report = f"{self.folder}/runs.parquet", f"{self.folder}/report.html"
        self.plan.add(("collect", name), self.parts, runs, Workload(), kind="collect", **task)
        drawing = of_tables(list(workloads.values()))
        self.plan.add(("report", name), [runs], report, drawing, kind="report", code=code_hash("report"))


def _with_data_folder(value: Any, folder: Path) -> Any:
    if isinstance(value, dict):
        return {key: _with_data_folder(entry, folder) for key, entry in value.items()}
    return (
        str(folder / value.removeprefix("$data/")) if isinstance(value, str) and value.startswith("$data/") else value
    )


def _with_only(study: Study, runs: list[str] | None) -> Study:
    """The study with just these scenarios, and those that its analyses name."""
    if runs is None:
        return study
    for run in runs:
        if run not in study.runs:
            raise InputError(f"there is no scenario '{run}'", suggest(run, study.runs), [_CONFIG, "runs"])
    kept = {*runs, *(run for key, run in study.analyses.named_runs() if key != "business_case.baselines")}
    changes: dict[str, Any] = {}
    if (case := study.analyses.business_case) and case.baselines:
        changes["analyses.business_case.baselines"] = own = {r: b for r, b in case.baselines.items() if r in kept}
        kept |= set(own.values())
    changes["scenarios"] = {name: scenario for name, scenario in study.scenarios.items() if name in kept}
    return parse_study(overridden(study.document, changes), study.path)


def _positive(config: Mapping[str, Any], key: str) -> float | None:
    if config.get(key) is None:
        return None
    with suppress(TypeError, ValueError):
        if 0 < float(config[key]) < math.inf:
            return float(config[key])
    raise InputError(f"should be a positive number, but is {config[key]!r}", "Correct it.", [_CONFIG, key])


def _check_config(config: Mapping[str, Any]) -> None:
    for key in config:
        if key not in CONFIG_KEYS:
            raise InputError("unknown key", suggest(key, CONFIG_KEYS), [_CONFIG, key])
    if not config.get("studies"):
        raise InputError("names no study", "List the study files under 'studies'.", [_CONFIG])
    for key, kind, example in (("runs", list, "[a_scenario]"), ("overrides", dict, "{a.dotted.key: value}")):
        given = config.get(key, {})
        if not isinstance(given, dict) or not all(isinstance(value, kind | None) for value in given.values()):
            raise InputError("is not of the right form", f"Write it like {{my_study: {example}}}.", [_CONFIG, key])
    if re.search("[{}<>]", results := str(config.get("results", ""))):
        remedy = "Choose another folder, or use 'heatwright run'."
        raise InputError("Snakemake cannot write to a path with braces or angle brackets", remedy, [results])


def plan_workflow(config: Mapping[str, Any], is_module: bool = False) -> Plan:
    """Validates every study and scenario, so that no job starts on a study that cannot finish."""
    _check_config(config)
    memory, time = (_positive(config, key) or 1.0 for key in ("memory_factor", "time_factor"))
    plan, paths = Plan(str(config.get("results", "results")), is_module, memory, time), config["studies"]
    sweep_jobs = math.ceil(_positive(config, "sweep_jobs") or 0) or None
    for path in map(Path, paths if isinstance(paths, list | tuple) else [paths]):
        document = read_yaml(path)
        name = str(document.get("name")) if isinstance(document, dict) else ""
        overrides = _with_data_folder(
            config.get("overrides", {}).get(name), Path(config.get("data", "resources")).resolve()
        )
        study = _with_only(load_study(path, overrides), config.get("runs", {}).get(name))
        if study.name.lower() in ("downloads", *map(str.lower, plan.studies)):
            raise InputError(f"the name '{study.name}' is taken", "Give each study its own.", [path, "name"])
        plan.studies[study.name] = study
        _StudyPlanner(plan, study, sweep_jobs).add_jobs()
    reports = [plan.path(name, "report.html") for name in plan.studies]
    task = {"kind": "index", "studies": list(plan.studies), "code": code_hash("report")}
    plan.add(("index",), reports, plan.path("report.html"), Workload(), **task)
    return plan
