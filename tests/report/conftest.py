import pytest
import yaml

from heatwright.report.folder import StudyResults
from heatwright.results import COLUMNS, table, write_table

STUDY = {"name": "plant", "time": {"year": 2025}, "components": {}}
HELD = {"status": "optimal", "kind": "scenario", "gap": 0, "typical_days": 12, "unmet_kwh": 0, "replay_co2_excess_t": 0}


@pytest.fixture
def make(tmp_path):
    """Writes a results folder. A run is an optimal scenario whose replay held, unless its row says otherwise."""

    def write(runs, study=None, steps=None, **tables):
        folder = tmp_path / "plant"
        for name, rows in {"runs": [HELD | run for run in runs], **tables}.items():
            columns = COLUMNS[name].split()
            rows = [row if isinstance(row, dict) else dict(zip(columns, row, strict=False)) for row in rows]
            write_table(folder / f"{name}.parquet", table(name, rows))
        for name, frame in (steps or {}).items():
            write_table(folder / "runs" / "base" / f"{name}.parquet", frame)
        (folder / "resolved.yaml").write_text(yaml.safe_dump({"study": STUDY | (study or {})}), encoding="utf-8")
        return StudyResults(folder)

    return write
