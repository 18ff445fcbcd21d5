import sys

from heatwright.errors import HeatwrightError
from heatwright.pipeline.fingerprint import Untracked
from heatwright.pipeline.plan import plan_workflow

try:
    PLAN = plan_workflow(config)
except HeatwrightError as error:
    print(f"error: {error}", file=sys.stderr)
    sys.exit(error.exit_status)

RESULTS = PLAN.results
STUDY = f"{RESULTS}/{{study}}"
TABLES = ["runs", "sizes", "costs", "energy"]


wildcard_constraints:
    study="[^/]+",
    name="[^/]+",


def inputs_of(kind):
    return lambda wildcards: PLAN.jobs[(kind, *wildcards)].inputs


def task_of(kind):
    return lambda wildcards: PLAN.jobs[(kind, *wildcards)].task


def untracked_task_of(kind):
    return lambda wildcards: Untracked(task_of(kind)(wildcards))


def threads_of(kind):
    return lambda wildcards: PLAN.threads(kind, *wildcards, cores=workflow.cores)
