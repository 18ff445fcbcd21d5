"""What each job asks of a cluster, beside what it used: python benchmarks/resources.py [CONFIG]

Run the workflow with that config first. The exit status is 1 if a job would not have fitted into its first request.
"""

import re
import sys
from pathlib import Path

import pandas as pd
import yaml

from heatwright.pipeline.plan import plan_workflow
from heatwright.pipeline.resources import SNAKEMAKE_MB


def main(config: Path) -> pd.DataFrame:
    plan, rows = plan_workflow(yaml.safe_load(config.read_text())), []
    for key, job in plan.jobs.items():
        if key[0] in ("download", "index"):
            continue
        rule, study, *name = key
        stem = ".".join([rule, *name])
        log, benchmark = (
            Path(plan.path(study, "logs", f"{stem}.log")),
            Path(plan.path(study, "benchmarks", f"{stem}.tsv")),
        )
        if benchmark.is_file():
            sampled = pd.read_csv(benchmark, sep="\t").iloc[0]
            peaks = [sampled["max_rss"], *re.findall(r"at most (\d+) MB", log.read_text())]
            used = {"used_mb": pd.to_numeric(pd.Series(peaks), errors="coerce").max(), "used_s": sampled["s"]}
            asked = {"asked_mb": plan.memory_mb(key), "asked_s": 60 * plan.minutes(key)}
            rows.append({"job": f"{study} {stem}", **used, **asked, "guessed_s": job.workload.seconds})
    if not rows:
        sys.exit(f"No job of {config} has run yet.")
    jobs = pd.DataFrame(rows).set_index("job")
    jobs["memory_share"] = (jobs["used_mb"] + SNAKEMAKE_MB) / jobs["asked_mb"]
    jobs["time_share"] = jobs["used_s"] / jobs["asked_s"]
    return jobs


if __name__ == "__main__":
    table = main(Path(sys.argv[1] if sys.argv[1:] else "config/config.yaml"))
    print(table.round(2).to_string())
    sys.exit(bool((table[["memory_share", "time_share"]] > 1).any(axis=None)))
