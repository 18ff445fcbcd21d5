"""The commands and the workflow, run as a user runs them."""

import os
import shutil
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest
import yaml
from pytest import approx
from typer.testing import CliRunner

import heatwright
from commands import LOAD_FILE, PLANT, command, write
from heatwright.cli import app
from heatwright.pipeline.bundle import ROOT, examples


def test_solve_writes_tables_and_tells_by_its_exit_status(tmp_path):
    write(tmp_path)
    solve = ("solve", "study.yaml", "--out", "out")
    assert command(tmp_path, *solve, "--scenario", "dear gas", "--set", "components.boiler.size.capex=1 EUR/kW")[0] == 0
    (row,) = pd.read_parquet(tmp_path / "out/runs.parquet").itertuples()
    assert (row.run, row.status, row.total_cost, row.replay_cost) == ("dear gas", "optimal", approx(147), approx(147))
    assert pq.read_schema(tmp_path / "out/sizes.parquet").metadata[b"heatwright_format"] == b"1"
    assert len(yaml.safe_load((tmp_path / "out/resolved.yaml").read_text())["inputs"][0]["sha256"]) == 64

    status, text = command(tmp_path, *solve, "--scenario", "too_small")
    assert (status, "2 kW short" in text) == (3, True)
    assert pd.read_parquet(tmp_path / "out/sizes.parquet").empty
    assert not (tmp_path / "out/dispatch.parquet").exists()


@pytest.mark.parametrize("arguments", [["check"], ["run"], ["solve", "--out", "out"]])
def test_bad_input_exits_with_2_and_no_traceback(tmp_path, arguments):
    write(tmp_path, carriers=["gas"])
    status, text = command(tmp_path, arguments[0], "study.yaml", *arguments[1:])
    assert (status, "Traceback" in text) == (2, False)
    assert "study.yaml: components.boiler.output" in text


@pytest.mark.parametrize("example", [[], *(["--example", name] for name in examples())])
def test_init_writes_a_valid_study_and_never_overwrites(tmp_path, example):
    init = ["init", str(tmp_path / "new"), *example]
    assert CliRunner().invoke(app, init).exit_code == 0
    status, text = command(tmp_path, "check", "new/study.yaml")
    assert (status, "is valid" in text) == (0, True)
    (tmp_path / "new/study.yaml").write_text("mine")
    assert isinstance(CliRunner().invoke(app, init).exception, heatwright.InputError)
    assert (tmp_path / "new/study.yaml").read_text() == "mine"


@pytest.mark.parametrize(
    ("options", "text"),
    [(["--set=a=1"], "heatwright solve"), (["--threads", "2"], "--cores"), (["--directory", "x"], "--out")],
)
def test_run_names_the_option_to_use_instead(options, text):
    assert text in str(CliRunner().invoke(app, ["run", "study.yaml", *options]).exception)


def test_the_workflow_runs_only_what_a_change_touches(tmp_path):
    """It runs on a copy of the package, whose code can then be changed."""
    shutil.copytree(ROOT / "workflow", tmp_path / "copy/workflow", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "environment.yml", tmp_path / "copy")
    env = os.environ | {"PYTHONPATH": str(tmp_path / "copy/workflow")}

    def run(*options):
        status, text = command(tmp_path, "run", "study.yaml", "--out", "out", "--cores", "2", *options, env=env)
        assert status == 0, text
        return text

    def would_solve():
        return sorted(
            Path(line).name for line in run("--dry-run").splitlines() if "output:" in line and "/runs/" in line
        )

    write(tmp_path)
    run()
    runs = pd.read_parquet(tmp_path / "out/test/runs.parquet")
    assert runs["status"].tolist() == ["optimal", "optimal", "infeasible"]
    assert runs["total_cost"][:2].tolist() == approx([78, 150])
    assert "test/report.html" in (tmp_path / "out/report.html").read_text()
    assert "Nothing to be done" in run("--dry-run")

    write(
        tmp_path,
        description="Other words",
        scenarios=PLANT["scenarios"] | {"dear gas": {"components.gas.buy": "3 EUR/kWh"}},
    )
    assert would_solve() == ["dear gas"]
    write(tmp_path)
    with (tmp_path / "copy/workflow/heatwright/model/components/converter.py").open("a") as source:
        source.write("# changed\n")
    assert would_solve() == ["base", "dear gas", "too_small"]
    shutil.copy(
        ROOT / "workflow/heatwright/model/components/converter.py",
        tmp_path / "copy/workflow/heatwright/model/components",
    )
    assert would_solve() == []
    before = (tmp_path / LOAD_FILE).stat()
    write(tmp_path, load=4)
    os.utime(tmp_path / LOAD_FILE, ns=(before.st_atime_ns, before.st_mtime_ns - 10**12))
    assert would_solve() == ["base", "dear gas", "too_small"]
    write(tmp_path)
    shutil.rmtree(tmp_path / "out/.snakemake")
    assert would_solve() == ["base", "dear gas", "too_small"]


def test_every_analysis_reaches_its_table_and_leaves_when_no_longer_asked_for(tmp_path):
    analyses = dict.fromkeys(["front", "break_even", "regret", "marginal_prices", "business_case"], True)
    analyses |= {"regret": {"scenarios": ["base", "dear gas"]}, "one_design": {"scenarios": ["base"]}}
    analyses |= {"sweeps": {"tax": {"economics.co2_tax": [0, "1 EUR/t"]}}}
    write(tmp_path, analyses=analyses)
    status, text = command(tmp_path, "run", "study.yaml", "--out", "out")
    assert status == 0, text
    tables = {path.stem: pd.read_parquet(path) for path in (tmp_path / "out/test").glob("*.parquet")}
    assert {*analyses} <= {*tables}
    assert tables["runs"].set_index("run")["total_cost"][["tax.0", "tax.1"]].tolist() == approx([78, 150])
    assert tables["regret"]["regret"].tolist() == approx([0] * 4)
    assert tables["marginal_prices"].query("carrier == 'gas'")["price"].tolist() == approx([1] * 24)

    status, text = command(tmp_path, "run", "study.yaml", "--out", "out", "--report", str(tmp_path / "flow.html"))
    assert status == 0, text
    assert all(name in (tmp_path / "flow.html").read_text() for name in ("results.xlsx", "front_base.png"))

    write(tmp_path)
    assert command(tmp_path, "run", "study.yaml", "--out", "out")[0] == 0
    assert not (tmp_path / "out/test/front.parquet").exists()
    assert len(pd.read_parquet(tmp_path / "out/test/runs.parquet")) == 3
