"""The threads, memory and time of a job, from the size of its models. `benchmarks/resources.py` checks the constants.

A model's size is counted in cells: its steps over all years, times its parts and batch tasks.
"""

import math
from dataclasses import dataclass, replace

from heatwright.study.schema import Study

_IMPORTS_MB, _MB_PER_CELL, _SEARCH_TREE_MB = 450, 2.3e-3, 400
# On a cluster, two Snakemake processes wait within each job's allocation.
SNAKEMAKE_MB = 450
_MEMORY_MARGIN = 1.25
_IMPORTS_SECONDS, _LEAST_SOLVE_SECONDS, _SECONDS_PER_TASK = 2.0, 0.1, 2.0
# Typical days are linked through the stores' levels, which makes each of their cells dearer.
_SECONDS_PER_CELL, _SECONDS_PER_TYPICAL_CELL = 2e-5, 3e-4
_TIME_MARGIN, _SPARE_SECONDS = 20, 300
_STEPS_PER_THREAD, _MOST_THREADS, _MOST_FIRST_THREADS = 4000, 12, 4
_TREE_CELLS, _TREE_THREADS, _WORKER_MB = 10_000, 3, 250
_MEMORY_GROWTH, _TIME_GROWTH = 2, 3


@dataclass(frozen=True)
class Workload:
    """What a job has to do. The default is a job that solves nothing."""

    steps: int = 0
    cells: int = 0
    """Of its largest model."""
    is_combinatorial: bool = False
    expected_seconds: float = 0.0
    allowed_seconds: float = 0.0
    has_tree: bool = False
    """Whether it has a large schedule, whose search runs a worker process for each thread."""

    def __add__(self, other: "Workload") -> "Workload":
        """One after the other."""
        return Workload(
            max(self.steps, other.steps),
            max(self.cells, other.cells),
            self.is_combinatorial or other.is_combinatorial,
            self.expected_seconds + other.expected_seconds,
            self.allowed_seconds + other.allowed_seconds,
            self.has_tree or other.has_tree,
        )

    def __mul__(self, times: float) -> "Workload":
        return replace(
            self, expected_seconds=self.expected_seconds * times, allowed_seconds=self.allowed_seconds * times
        )

    @property
    def seconds(self) -> float:
        """A rough guess, which orders the jobs."""
        return _IMPORTS_SECONDS + self.expected_seconds

    def threads(self, spare_cores: int | None, attempt: int = 1) -> int:
        """Only a tree, or a model that splits into blocks, can use several. `spare_cores` is None on a cluster."""
        if self.has_tree:
            return _TREE_THREADS if spare_cores is None else min(max(spare_cores, 1), _TREE_THREADS)
        if self.steps <= _STEPS_PER_THREAD:
            return 1
        on_cluster = min(self.steps // _STEPS_PER_THREAD, _MOST_FIRST_THREADS) * attempt
        return min(on_cluster if spare_cores is None else max(spare_cores, 1), _MOST_THREADS)

    def memory_mb(self, attempt: int = 1) -> float:
        own = _IMPORTS_MB + _MB_PER_CELL * self.cells + _SEARCH_TREE_MB * self.is_combinatorial
        own += _WORKER_MB * _TREE_THREADS * self.has_tree
        return (SNAKEMAKE_MB + _MEMORY_MARGIN * own) * _MEMORY_GROWTH ** (attempt - 1)

    def minutes(self, attempt: int = 1) -> float:
        return (_SPARE_SECONDS + self.allowed_seconds) / 60 * _TIME_GROWTH ** (attempt - 1)


def _calendar_days(study: Study) -> float:
    return study.time.campaign.length / 24 if study.time.campaign else 365


def _design_days(study: Study) -> float:
    time = study.time
    if time.day_types:
        return min(12 * len(time.day_types), _calendar_days(study))
    # Days with peak loads come on top of the typical ones.
    days = {"all": math.inf, "auto": 30}[time.typical_days] if isinstance(time.typical_days, str) else time.typical_days
    return min(days + 6, _calendar_days(study))


def _solve(study: Study, days: float, is_design: bool) -> Workload:
    specs, limit = study.enabled, study.solver.time_limit * 3600
    tasks = sum(len(getattr(spec, "tasks", ())) for spec in specs.values())
    parts = sum(max(len(list(spec.parts(name))), 1) for name, spec in specs.items())
    steps = round(days * 24 / study.time.step) * len(study.years)
    cells = steps * (parts + tasks)
    per_cell = _SECONDS_PER_TYPICAL_CELL if days < _calendar_days(study) else _SECONDS_PER_CELL
    expected = _LEAST_SOLVE_SECONDS + per_cell * cells + _SECONDS_PER_TASK * tasks * is_design
    has_network = study.heat.recovery == "network"
    if is_design and has_network:
        expected = max(expected, limit / 2)
    # The time of a search through schedules, networks or cycles cannot be told from its size.
    is_combinatorial = bool(tasks or has_network or any(spec.type == "vapour_cycle" for spec in specs.values()))
    allowed = limit if is_combinatorial else min(_TIME_MARGIN * expected, limit)
    has_tree = bool(is_design and tasks and cells > _TREE_CELLS)
    return Workload(steps, cells, is_combinatorial, min(expected, limit), allowed, has_tree)


def of_run(study: Study, replay: bool) -> Workload:
    """One design, and its replay."""
    design = _solve(study, _design_days(study), is_design=True)
    if not replay or _design_days(study) == _calendar_days(study):
        return design
    return design + _solve(study, _calendar_days(study), is_design=False)


def of_tables(runs: list[Workload]) -> Workload:
    """A report, which draws each run's dispatch in turn. Tables take far less room than their models."""
    return Workload(cells=max(run.cells for run in runs) // 4, expected_seconds=6, allowed_seconds=20 * len(runs))


def of_files(size_bytes: int) -> Workload:
    """Reading raw files. As text cells, a table takes tens of times the room of its file."""
    megabytes = size_bytes / 1e6
    return Workload(cells=round(50 * megabytes / _MB_PER_CELL), allowed_seconds=20 * megabytes)
