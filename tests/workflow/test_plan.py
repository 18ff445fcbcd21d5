"""What the workflow's plan asks for, and what it refuses."""

import json
import os

import pytest
import yaml

from commands import LOAD_FILE, PLANT, write
from heatwright import InputError
from heatwright.pipeline import jobs
from heatwright.pipeline.bundle import examples
from heatwright.pipeline.plan import plan_workflow
from heatwright.pipeline.precheck import hand_over, precheck

HUB_BASE = ("solve", "dairy_hub", "base")


def hub(overrides=None, **config):
    chosen = {"runs": {"dairy_hub": []}, "overrides": {"dairy_hub": {"analyses": {}} | (overrides or {})}}
    return plan_workflow({"studies": [examples()["dairy_hub"]], **chosen, **config})


def tiny(folder, **config):
    return plan_workflow({"studies": [folder / "study.yaml"], "results": folder / "out", **config})


@pytest.mark.parametrize(("years", "measured_mb"), [(1, 687), (4, 1518), (10, 3162)])
def test_the_memory_asked_for_covers_the_measured_peak_without_much_waste(years, measured_mb):
    plan = hub({"economics.horizon.last_year": 2023 + years, "time.typical_days": "all"})
    assert measured_mb + 450 < plan.memory_mb(HUB_BASE) < 1.5 * (measured_mb + 450)


def test_requests_grow_on_a_retry_and_with_the_factors():
    plan = hub()
    for request in (plan.memory_mb, plan.minutes, lambda key, attempt: plan.threads(key, None, attempt)):
        assert request(HUB_BASE, 1) < request(HUB_BASE, 2) < request(HUB_BASE, 3)
    scaled = hub(memory_factor="2", time_factor=3)
    assert scaled.memory_mb(HUB_BASE) == pytest.approx(2 * plan.memory_mb(HUB_BASE), abs=2)
    assert scaled.minutes(HUB_BASE) == pytest.approx(3 * plan.minutes(HUB_BASE), abs=3)


def test_time_follows_the_limit_and_the_points():
    assert hub({"solver.time_limit": "1 min"}).minutes(HUB_BASE) == 5 + 2
    few, many = (hub({"analyses": {"front": {"points": points}}}) for points in (3, 12))
    front = ("analyse", "dairy_hub", "front.base")
    assert many.minutes(front) > 2 * few.minutes(front)


def test_the_longest_chain_starts_first(tmp_path):
    write(tmp_path)
    config = {"studies": [tmp_path / "study.yaml", examples()["dairy_hub"]]}
    first = plan_workflow(config).priorities
    (hub_read,) = (key for key in first if key[:2] == ("read", "dairy_hub"))
    assert first[hub_read] > first[HUB_BASE] > first["solve", "test", "base"] > first["report", "test"]


def test_a_sweep_is_split_alike_on_every_machine(tmp_path, monkeypatch):
    write(tmp_path, analyses={"sweeps": {"tax": {"economics.co2_tax": [f"{tax} EUR/t" for tax in range(30)]}}})
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    spans = [json.loads(job.task)["points"] for key, job in tiny(tmp_path).jobs.items() if key[0] == "analyse"]
    assert spans == [[0, 15], [15, 30]]


def test_the_read_job_takes_over_what_the_check_has_read(tmp_path):
    write(tmp_path)
    plan = tiny(tmp_path)
    hand_over(precheck(plan, tmp_path))
    (tmp_path / LOAD_FILE).unlink()
    (job,) = (job for key, job in plan.jobs.items() if key[0] == "read")
    jobs._WORK["read"](json.loads(job.task), tmp_path / job.output, 1)
    assert jobs._kept(job.output).series["load"].values.tolist() == [3] * 24


@pytest.mark.parametrize("name", ["a/b", "../up", "-x", "$(touch x)", "{x}", "it's", 'a"b', "a,b=c", "a\nb", "."])
def test_a_name_that_a_path_or_a_shell_would_interpret_is_refused(tmp_path, name):
    write(tmp_path)
    sweep = {"economics.co2_tax": [0]}
    for change in ({"name": name}, {"scenarios": {name: {}}}, {"analyses": {"sweeps": {name: sweep}}}):
        (tmp_path / "study.yaml").write_text(yaml.safe_dump(PLANT | change))
        with pytest.raises(InputError, match="cannot be a name"):
            tiny(tmp_path)


@pytest.mark.parametrize(
    ("config", "text"),
    [
        ({"studies": []}, "names no study"),
        ({"sweep_jobs": "many"}, "sweep_jobs: should be a positive number"),
        ({"memory_factor": 0}, "memory_factor: should be a positive number"),
        ({"runs": ["base"]}, "runs: is not of the right form"),
        ({"results": "a{b}"}, "braces"),
        ({"result": "x"}, "Did you mean 'results'"),
    ],
)
def test_a_bad_config_is_refused_by_its_key(tmp_path, config, text):
    write(tmp_path)
    with pytest.raises(InputError, match=text):
        tiny(tmp_path, **config)
