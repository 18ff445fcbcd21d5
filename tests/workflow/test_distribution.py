"""The wheel, and the workflow as a module of another. `benchmarks/installed.py` installs for real."""

import os
import re
import tarfile
import zipfile

import pandas as pd
import pytest
import yaml
from hatchling.builders.sdist import SdistBuilder
from hatchling.builders.wheel import WheelBuilder
from pytest import approx

from commands import PLANT, command, load_table
from heatwright.pipeline.bundle import ROOT, examples

(IMPORTER,) = re.findall(r"```snakemake\n(.*?)```", (ROOT / "docs/installation.md").read_text(), re.DOTALL)


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The wheel, built from the source archive and unpacked."""
    folder = tmp_path_factory.mktemp("installed")
    with tarfile.open(next(SdistBuilder(str(ROOT)).build(directory=str(folder)))) as archive:
        archive.extractall(folder / "source", filter="data")
    (source,) = (folder / "source").iterdir()
    with zipfile.ZipFile(next(WheelBuilder(str(source)).build(directory=str(folder)))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc"}


def write_importer(folder, text):
    study = PLANT | {"name": "my_plant", "series": {"load": {"file": "load.csv", "unit": "kW"}}, "scenarios": {}}
    (folder / "study.yaml").write_text(yaml.safe_dump(study))
    (folder / "meter.csv").write_text(load_table(3))
    (folder / "Snakefile").write_text(text)


def test_the_wheel_holds_the_package_the_workflow_and_the_examples(installed):
    assert files_in(ROOT / "workflow/heatwright") <= files_in(installed / "heatwright")
    for part in ("workflow/rules", "workflow/profiles", "workflow/scripts", "config/studies", "resources"):
        assert files_in(ROOT / part) == files_in(installed / "heatwright/bundle" / part) != set()
    assert len(examples()) >= 5


def test_the_documented_workflow_imports_the_installed_one_and_makes_its_input(installed, tmp_path):
    write_importer(tmp_path, IMPORTER)
    env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    status, text = command(tmp_path, "--cores", "1", module="snakemake", env=env | {"PYTHONPATH": str(installed)})
    assert status == 0, text
    assert list(installed.rglob("job_process.*.pyc"))
    assert pd.read_parquet(tmp_path / "heat/my_plant/runs.parquet")["total_cost"].tolist() == approx([78])


def test_a_checkout_is_imported_alike(tmp_path):
    write_importer(tmp_path, IMPORTER.replace("heatwright.SNAKEFILE", repr(str(ROOT / "workflow/Snakefile"))))
    status, text = command(tmp_path, "--cores", "1", "--dry-run", module="snakemake")
    assert status == 0, text
    assert re.findall(r"^(?:local)?rule (\w+):", text, re.MULTILINE) == [
        *("clean_load", "heat_read", "heat_aggregate", "heat_solve", "heat_collect", "all")
    ]
