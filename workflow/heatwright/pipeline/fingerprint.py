"""Hashes of what a job depends on. Snakemake does not notice a change in an imported module or a library."""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parents[1]
LIBRARIES = (
    "heatwright",
    "CoolProp",
    "highspy",
    "linopy",
    "numpy",
    "pandas",
    "piqp",
    "pvlib",
    "pyarrow",
    "scipy",
    "tsam",
)
_READING = ("study", "series", "results.py", "pipeline/jobs.py")
_SOLVING = (*_READING, "physics", "model", "solving")
_CODE = {
    "reading": _READING,
    "solving": _SOLVING,
    "analysis": (*_SOLVING, "analysis", "pipeline"),
    "report": ("report", "physics", "study", "results.py"),
}


@dataclass(frozen=True)
class Untracked:
    """A task that Snakemake does not compare. For jobs whose output is named by a hash of all that matters."""

    text: str


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()[:12]


def file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def library_versions() -> dict[str, str]:
    from importlib.metadata import version

    return {name: version(name) for name in LIBRARIES}


@cache
def code_hash(stage: str) -> str:
    places = [_PACKAGE / part for part in _CODE[stage]]
    files = sorted(file for place in places for file in (place, *place.rglob("*")) if file.is_file())
    return digest([library_versions(), *(file_hash(file) for file in files if "__pycache__" not in file.parts)])
