rule collect:
    """Join the tables of all runs."""
    input:
        inputs_of("collect"),
    output:
        [f"{STUDY}/{table}.parquet" for table in TABLES],
        f"{STUDY}/resolved.yaml",
    log:
        f"{STUDY}/logs/collect.log",
    benchmark:
        f"{STUDY}/benchmarks/collect.tsv"
    conda:
        "../../environment.yml"
    params:
        task=task_of("collect"),
    script:
        "../scripts/job.py"


rule report:
    """Figures, the report and the workbook."""
    input:
        rules.collect.output,
    output:
        report(f"{STUDY}/report.html", category="{study}", subcategory="Report"),
        report(f"{STUDY}/results.xlsx", category="{study}", subcategory="Report"),
        report(
            directory(f"{STUDY}/figures"),
            patterns=["{figure}.png"],
            category="{study}",
            subcategory="Figures",
            labels={"figure": "{figure}"},
        ),
    log:
        f"{STUDY}/logs/report.log",
    benchmark:
        f"{STUDY}/benchmarks/report.tsv"
    conda:
        "../../environment.yml"
    params:
        task=task_of("report"),
    script:
        "../scripts/job.py"


rule index:
    """One page that leads to every study."""
    input:
        [f"{RESULTS}/{name}/report.html" for name in PLAN.studies],
    output:
        f"{RESULTS}/report.html",
    log:
        f"{RESULTS}/index.log",
    benchmark:
        f"{RESULTS}/index.benchmark.tsv"
    conda:
        "../../environment.yml"
    params:
        task=task_of("index"),
    script:
        "../scripts/job.py"
