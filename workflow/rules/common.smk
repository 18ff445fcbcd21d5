import re

from heatwright.errors import HeatwrightError
from heatwright.pipeline.fingerprint import Untracked
from heatwright.pipeline.plan import plan_workflow
from heatwright.pipeline.supervision import Supervisor, refuse

try:
    PLAN = plan_workflow(config, is_module=IS_MODULE)
    SUPERVISOR = Supervisor(PLAN)
    SUPERVISOR.on_load(workflow.is_main_process)
except (HeatwrightError, OSError) as error:
    refuse(error)

STUDY = PLAN.path("{study}")
DOWNLOADS = PLAN.path("downloads")
TABLES = ["runs", "sizes", "costs", "energy"]


onstart:
    SUPERVISOR.on_start(workflow.local_exec, str(workflow.main_snakefile))


onerror:
    SUPERVISOR.on_error()


wildcard_constraints:
    study="|".join(map(re.escape, PLAN.studies)),
    name="[^/]+",


def inputs_of(kind):
    return lambda wildcards: PLAN.jobs[(kind, *wildcards)].inputs


def task_of(kind):
    return lambda wildcards: PLAN.jobs[(kind, *wildcards)].task


def untracked_task_of(kind):
    return lambda wildcards: Untracked(task_of(kind)(wildcards))


def threads_of(kind):
    def threads(wildcards, attempt):
        is_local = workflow.local_exec and not workflow.remote_exec
        cores = workflow.cores if is_local else None
        return PLAN.threads((kind, *wildcards), cores, attempt)

    return threads


def memory_of(kind):
    return lambda wildcards, attempt: PLAN.memory_mb((kind, *wildcards), attempt)


def minutes_of(kind):
    return lambda wildcards, attempt: PLAN.minutes((kind, *wildcards), attempt)


def priority_of(kind):
    return lambda wildcards: PLAN.priorities[(kind, *wildcards)]
