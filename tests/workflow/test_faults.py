"""A killed or starved workflow goes on at the next call. `benchmarks/faults.py` tries every signal in every stage."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pandas as pd
import psutil
import pytest
from pytest import approx

from commands import PLANT, command, write
from heatwright.pipeline.bundle import ROOT
from heatwright.results import replacing_folder, table, write_tables

OUT = "out {x} '$(touch injected)'"
NAME = "Werk Süd-2"
RUN = ["run", "study.yaml", "--out", OUT, "--cores", "1", "--until", "collect"]
TWO_RUNS = {"name": NAME, "description": "{wildcards}", "scenarios": {"dear gas": PLANT["scenarios"]["dear gas"]}}


@contextmanager
def running(folder, until):
    """The workflow, once `until()` holds. Afterwards, none of its processes is left."""
    with (folder / "said.txt").open("w") as said:
        process = subprocess.Popen(
            [sys.executable, "-m", "heatwright", *RUN],
            cwd=folder,
            stderr=said,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
    try:
        while not until():
            assert process.poll() is None, (folder / "said.txt").read_text()
            time.sleep(0.01)
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def compare(*folders):
    script = [sys.executable, ROOT / "benchmarks/same_results.py", *folders]
    done = subprocess.run(script, capture_output=True, text=True, check=False)
    return done.returncode, done.stdout + done.stderr


def test_after_ctrl_c_and_a_kill_the_same_command_gives_the_numbers_of_an_undisturbed_run(tmp_path):
    write(tmp_path, **TWO_RUNS)
    study = tmp_path / OUT / NAME
    with running(tmp_path, lambda: any(study.glob("logs/aggregate.*"))) as workflow:
        os.killpg(workflow.pid, signal.SIGINT)
        assert workflow.wait() == 130
    said = (tmp_path / "said.txt").read_text()
    assert ("Interrupted" in said, "Traceback" in said) == (True, False)

    with running(tmp_path, lambda: len(list(study.glob("logs/solve.*"))) == 2) as workflow:
        os.killpg(workflow.pid, signal.SIGSTOP)
        jobs, locks = psutil.Process(workflow.pid).children(), list((tmp_path / OUT).glob(".snakemake/locks/*"))
        status, text = command(tmp_path, *RUN)
        assert (status, "another run is at work" in text) == (1, True)
        assert locks and all(lock.exists() for lock in locks)
        workflow.kill()
        workflow.wait()
        with suppress(ProcessLookupError):
            os.killpg(workflow.pid, signal.SIGCONT)
        while not all(map(has_ended, jobs)):
            time.sleep(0.01)
    (finished,) = study.glob("runs/[!.]*/runs.parquet")
    written = finished.stat().st_mtime_ns
    (study / "runs/.left.over.partial").mkdir()

    status, text = command(tmp_path, *RUN)
    assert status == 0, text
    assert finished.stat().st_mtime_ns == written
    assert pd.read_parquet(study / "runs.parquet")["total_cost"].tolist() == approx([78, 150])
    assert not [*tmp_path.rglob("*.partial"), *tmp_path.rglob("injected")]

    plain = ["--snakefile", ROOT / "Snakefile", "--cores", "2", "--until", "collect", "--config", "studies=study.yaml"]
    status, text = command(tmp_path, *plain, module="snakemake")
    assert (status, "profiles/default" in text) == (0, True), text
    status, text = compare(tmp_path / OUT, tmp_path / "results")
    assert status == 0, text


def test_the_comparison_tells_a_changed_number_unless_its_run_hit_a_time_limit(tmp_path):
    for folder, cost in (("first", 1.0), ("second", 1.0 + 1e-12)):
        for study, status in (("proven", "optimal"), ("stopped", "feasible")):
            runs = table("runs", [{"run": "base", "status": status, "seconds": len(folder)}])
            write_tables(tmp_path / folder / study, {"runs": runs, "costs": table("costs", [("base", "a", "b", cost)])})
    status, text = compare(tmp_path / "first", tmp_path / "second")
    assert (status, [line.split(":")[0] for line in text.splitlines()[1:]]) == (1, ["proven/costs.parquet"])


def test_a_table_that_does_not_fit_on_the_disk_is_not_left_half_written(tmp_path):
    write(tmp_path)
    status, text = command(
        tmp_path,
        *("solve", "study.yaml", "--out", "out"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    )
    assert (status, "Check the path and the disk" in text, "Traceback" in text) == (1, True, False)
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["resolved.yaml"]


def test_a_job_whose_partial_folder_was_swept_away_publishes_nothing(tmp_path):
    with pytest.raises(OSError), replacing_folder(tmp_path / "run") as partial:
        write_tables(partial, {"costs": table("costs")})
        shutil.rmtree(partial)
        write_tables(partial, {"runs": table("runs")})
    assert not list(tmp_path.iterdir())
