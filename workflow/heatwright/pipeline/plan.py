"""Turns the workflow's config into jobs, each with just the parameters and files that it uses."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from heatwright.errors import InputError, suggest
from heatwright.pipeline.fingerprint import code_hash, digest
from heatwright.series.aggregate import aggregation_key
from heatwright.series.inputs import files_by_key, input_downloads, input_files, reading_key
from heatwright.study.analyses import Sweep
from heatwright.study.load import load_study, parse_study, vary
from heatwright.study.overrides import overridden
from heatwright.study.schema import Study
from heatwright.study.yaml_file import read_yaml

CONFIG_KEYS = ("studies", "results", "runs", "overrides", "data", "sweep_jobs")
_MOST_POINTS_IN_A_JOB = 100
# Fewer points than this do not repay a job's imports.
_LEAST_POINTS_IN_A_JOB = 3
_STEPS_WORTH_THREADS = 4000
_MOST_THREADS = 12


@dataclass(frozen=True)
class Job:
    """`task` is one JSON text, since Snakemake compares other kinds of parameter too loosely."""

    task: str
    inputs: list[str]
    steps: int = 0
    """The most steps that one of its models has, which decides its threads and memory."""


@dataclass
class Plan:
    results: str
    studies: dict[str, Study] = field(default_factory=dict)
    jobs: dict[tuple[str, ...], Job] = field(default_factory=dict)
    """By rule, followed by the rule's wildcards."""

    def add(self, key: tuple[str, ...], inputs: list[str], steps: int = 0, /, **task: Any) -> None:
        self.jobs.setdefault(key, Job(json.dumps(task, default=str), list(dict.fromkeys(inputs)), steps))

    def threads(self, *key: str, cores: int) -> int:
        """Cores go to separate jobs first. Only a model that splits into blocks can use more than one."""
        solving = sum(rule in ("solve", "analyse") for rule, *_ in self.jobs)
        return min(max(cores // solving, 1), _MOST_THREADS) if self.jobs[key].steps > _STEPS_WORTH_THREADS else 1


def _portable(study: Study) -> dict[str, Any]:
    """A run as a job needs it. The description is left out, so that rewording it solves nothing."""
    return {"path": str(study.path), "document": {k: v for k, v in study.document.items() if k != "description"}}


def _steps(study: Study, replay: bool) -> int:
    time = study.time
    if time.campaign:
        return round(time.campaign.length / time.step) * len(study.years)
    days = 365 if replay or time.typical_days == "all" else 30 if time.typical_days == "auto" else time.typical_days + 6
    return round(days * 24 / time.step) * len(study.years)


class _StudyPlanner:
    def __init__(self, plan: Plan, study: Study, sweep_jobs: int) -> None:
        self.plan, self.study, self.sweep_jobs = plan, study, sweep_jobs
        self.folder = f"{plan.results}/{study.name}"
        self.downloads = f"{plan.results}/downloads"
        self.runs = {run: vary(study, run) for run in study.runs}
        self.prepared = {run: self._prepare(varied) for run, varied in self.runs.items()}
        self.parts: list[str] = []

    def _raw_files(self, study: Study) -> list[str]:
        for key, file in files_by_key(study).items():
            if not file.is_file():
                raise InputError(f"there is no file {file}", "Paths are relative to the study file.", [study.path, key])
        for download in input_downloads(study):
            self.plan.add(("download", download.name), [], kind="download", download=vars(download))
        return [*map(str, input_files(study)), *(f"{self.downloads}/{d.name}" for d in input_downloads(study))]

    def _prepare(self, study: Study) -> dict[str, str]:
        """Jobs that read and aggregate. They are named by all that they depend on, so that equal ones are one."""
        read_key = digest([reading_key(study), code_hash("reading")])
        days_key = digest([read_key, aggregation_key(study)])
        files = {"inputs": f"{self.folder}/work/{read_key}.inputs", "days": f"{self.folder}/work/{days_key}.days"}
        task = {"study": _portable(study), "downloads": self.downloads}
        self.plan.add(("read", study.name, read_key), self._raw_files(study), kind="read", **task)
        self.plan.add(("aggregate", study.name, days_key), [files["inputs"]], kind="aggregate", **task, **files)
        return files

    def _run(self, run: str) -> dict[str, Any]:
        return {"study": _portable(self.runs[run]), "run": run, **self.prepared[run]}

    def _result(self, run: str) -> str:
        return f"{self.folder}/runs/{run}"

    def _analysis(
        self, name: str, runs: list[str], results: list[str], replay: bool, files: Any = (), **task: Any
    ) -> None:
        inputs = [file for run in runs for file in self.prepared[run].values()] + [*map(self._result, results), *files]
        self.plan.add(
            ("analyse", self.study.name, name),
            inputs,
            max(_steps(self.runs[run], replay) for run in runs),
            runs=[self._run(run) for run in runs],
            results={run: self._result(run) for run in results},
            downloads=self.downloads,
            code=code_hash("analysis"),
            **task,
        )
        self.parts.append(f"{self.folder}/analyses/{name}")

    def _sweep(self, name: str, sweep: Sweep) -> None:
        varied = self.runs[sweep.scenario]
        changes_files = any(key.split(".")[0] in ("series", "site", "time") or "file" in key for key in sweep.values)
        points = sweep.each_value() if changes_files else ()
        files = [file for point in points for file in self._raw_files(vary(varied, overrides=point))]
        jobs = max(
            min(self.sweep_jobs, sweep.count // _LEAST_POINTS_IN_A_JOB), math.ceil(sweep.count / _MOST_POINTS_IN_A_JOB)
        )
        for job in range(jobs):
            span = [sweep.count * job // jobs, sweep.count * (job + 1) // jobs]
            task = {"kind": "sweep", "sweep": name, "spec": sweep.model_dump(), "points": span}
            self._analysis(f"sweep.{name}.{job}", [sweep.scenario], [], sweep.replay, files, **task)

    def _analyses(self) -> None:
        asked, written = self.study.analyses, self.study.document.get("analyses", {})
        for name, sweep in asked.sweeps.items():
            self._sweep(name, sweep)
        for run in asked.front.scenarios if asked.front else ():
            assert asked.front
            spec = (
                {k: v for k, v in written["front"].items() if k not in ("scenarios", "references")}
                if written["front"] is not True
                else {}
            )
            reference = asked.front.references.get(run, asked.front.reference)
            references = [reference] if reference else []
            self._analysis(f"front.{run}", [run], references, asked.front.replay, kind="front", spec=spec)
        for kind in ("break_even", "marginal_prices"):
            for run in getattr(asked, kind).scenarios if getattr(asked, kind) else ():
                self._analysis(f"{kind}.{run}", [run], [run], False, kind=kind)
        if asked.solar_targets:
            spec = {} if written["solar_targets"] is True else written["solar_targets"]
            self._analysis("solar_targets", list(self.runs), [], False, kind="solar_targets", spec=spec)
        futures = asked.futures(self.study.runs)
        compared = list(asked.regret.scenarios or futures) if asked.regret else []
        for run in compared:
            self._analysis(f"regret.{run}", [run], compared, False, kind="regret")
        if spec_of_one := asked.one_design:
            served = list(spec_of_one.probabilities or spec_of_one.scenarios or futures)
            self._analysis("one_design", served, served, True, kind="one_design", spec=spec_of_one.model_dump())

    def add_jobs(self) -> None:
        name = self.study.name
        for run, varied in self.runs.items():
            inputs, steps = list(self.prepared[run].values()), _steps(varied, varied.solver.replay)
            self.plan.add(
                ("solve", name, run), inputs, steps, kind="solve", code=code_hash("solving"), **self._run(run)
            )
            self.parts.append(self._result(run))
        self._analyses()
        whole = {"path": str(self.study.path), "document": self.study.document}
        task = {"study": whole, "parts": self.parts, "downloads": self.downloads, "code": code_hash("analysis")}
        self.plan.add(("collect", name), self.parts, kind="collect", **task)
        self.plan.add(("report", name), [], kind="report", code=code_hash("report"))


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
            raise InputError(
                f"there is no scenario '{run}'", suggest(run, study.runs), ["the workflow's config", "runs"]
            )
    kept = {*runs, *(run for key, run in study.analyses.named_runs() if key != "business_case.baselines")}
    changes: dict[str, Any] = {}
    if (case := study.analyses.business_case) and case.baselines:
        changes["analyses.business_case.baselines"] = own = {r: b for r, b in case.baselines.items() if r in kept}
        kept |= set(own.values())
    changes["scenarios"] = {name: scenario for name, scenario in study.scenarios.items() if name in kept}
    return parse_study(overridden(study.document, changes), study.path)


def plan_workflow(config: Mapping[str, Any]) -> Plan:
    """Validates every study and scenario, so that no job starts on a study that cannot finish."""
    for key in config:
        if key not in CONFIG_KEYS:
            raise InputError("unknown key", suggest(key, CONFIG_KEYS), ["the workflow's config", key])
    plan, paths = Plan(str(Path(config.get("results", "results")))), config["studies"]
    if {"{", "}"} & set(plan.results):
        raise InputError("Snakemake cannot write to a path with braces", "Choose another folder.", [plan.results])
    for path in map(Path, [paths] if isinstance(paths, str) else paths):
        document = read_yaml(path)
        name = str(document.get("name")) if isinstance(document, dict) else ""
        overrides = _with_data_folder(
            config.get("overrides", {}).get(name), Path(config.get("data", "resources")).resolve()
        )
        study = _with_only(load_study(path, overrides), config.get("runs", {}).get(name))
        if study.name.lower() in ("downloads", *map(str.lower, plan.studies)):
            raise InputError(f"the name '{study.name}' is taken", "Give each study its own.", [path, "name"])
        plan.studies[study.name] = study
        _StudyPlanner(plan, study, int(config.get("sweep_jobs") or os.cpu_count() or 1)).add_jobs()
    plan.add(("index",), [], kind="index", studies=list(plan.studies), code=code_hash("report"))
    return plan
