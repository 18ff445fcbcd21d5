"""Finds the workflow and the bundled studies, in a wheel or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
ROOT = _PACKAGE / "bundle" if (_PACKAGE / "bundle").is_dir() else _PACKAGE.parents[1]
SNAKEFILE = ROOT / "workflow" / "Snakefile"
PROFILES = ROOT / "workflow" / "profiles"


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted((ROOT / "config" / "studies").glob("*.yaml"))}
