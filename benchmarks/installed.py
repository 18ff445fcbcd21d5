"""Installs into fresh environments outside the checkout, and makes a report in each: python benchmarks/installed.py

One gets the wheel that is built from the source archive, and lies in a folder with a space. The other gets the last
commit, from a git URL. Needs `pip install build`, and takes some minutes.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_IMPORTER = """
import heatwright

module heat:
    snakefile: heatwright.SNAKEFILE
    config: {"studies": ["plant/study.yaml"], "results": "imported"}

use rule * from heat as heat_*
"""


def call(folder: Path, *command: object) -> str:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(list(map(str, command)), cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def try_out(folder: Path, requirement: object) -> None:
    folder.mkdir()
    started, programs = time.monotonic(), folder / "venv" / "bin"
    call(folder, sys.executable, "-m", "venv", "venv")
    call(folder, programs / "pip", "install", "--constraint", ROOT / "constraints.txt", requirement)
    print(f"{folder.name}: installed in {time.monotonic() - started:.0f} s", flush=True)
    assert str(folder) in call(folder, programs / "python", "-c", "import heatwright; print(heatwright.SNAKEFILE)")

    call(folder, programs / "heatwright", "init", "plant")
    print(call(folder, programs / "heatwright", "run", "plant/study.yaml", "--out", "plant/results").strip())
    assert "heat_pump" in (folder / "plant/results/my_plant/report.html").read_text().replace("heat pump", "heat_pump")
    for study in sorted((ROOT / "config" / "studies").glob("*.yaml")):
        call(folder, programs / "heatwright", "init", study.stem, "--example", study.stem)
        print(call(folder, programs / "heatwright", "check", f"{study.stem}/study.yaml").splitlines()[-1][:70])

    (folder / "Snakefile").write_text(_IMPORTER)
    call(folder, programs / "snakemake", "--cores", "1", "imported/my_plant/runs/today")
    assert (folder / "imported/my_plant/runs/today/runs.parquet").is_file()
    print("Another workflow solved a run through the module.", flush=True)


def main(folder: Path) -> None:
    call(folder, sys.executable, "-m", "build", "--outdir", folder / "dist", ROOT)
    for path in sorted((folder / "dist").iterdir()):
        print(f"{path.name}: {path.stat().st_size / 1e3:.0f} kB")
    try_out(folder / "from a wheel", next((folder / "dist").glob("*.whl")))
    try_out(folder / "from_git", f"git+{ROOT.as_uri()}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
