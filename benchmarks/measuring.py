"""Runs a command as a user would, and measures the whole process."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from heatwright import load_study
from heatwright.pipeline.bundle import ROOT, examples
from heatwright.results import read_table


@dataclass(frozen=True)
class Measured:
    wall_s: float
    cpu_s: float
    peak_mb: float
    output: str

    def __str__(self) -> str:
        return f"{self.wall_s:6.1f} s wall, {self.cpu_s:6.1f} s CPU, {self.peak_mb:5.0f} MB"


def measure(*arguments: object) -> Measured:
    """Python with these arguments, imports included. The memory is that of its largest process."""
    with tempfile.TemporaryFile("w+") as log:
        started = time.monotonic()
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - started
        log.seek(0)
        output = log.read()
    if status:
        sys.exit(output)
    return Measured(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output)


def write_variant(example: str, folder: Path, overrides: dict[str, Any]) -> Path:
    """A bundled study with these changes, and without its analyses unless they set some."""
    document = load_study(examples()[example], {"analyses": {}} | overrides).document
    text = yaml.safe_dump(document, sort_keys=False).replace("../../resources", str(ROOT / "resources"))
    (folder / "study.yaml").write_text(text, encoding="utf-8")
    return folder / "study.yaml"


def solve(study: Path, folder: Path, *options: object) -> tuple[Measured, Any]:
    """`heatwright solve`, and its row of `runs.parquet`."""
    measured = measure("-m", "heatwright", "solve", study, "--out", folder / "out", *options)
    return measured, read_table(folder / "out" / "runs.parquet").iloc[0]
