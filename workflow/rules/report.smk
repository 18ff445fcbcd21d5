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
    priority: priority_of("collect")
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory_of("collect"),
        runtime=minutes_of("collect"),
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
    priority: priority_of("report")
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory_of("report"),
        runtime=minutes_of("report"),
    params:
        task=task_of("report"),
    script:
        "../scripts/job.py"


rule index:
    """One page that leads to every study."""
    input:
        inputs_of("index"),
    output:
        PLAN.path("report.html"),
    log:
        PLAN.path("index.log"),
    benchmark:
        PLAN.path("index.benchmark.tsv")
    priority: priority_of("index")
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory_of("index"),
        runtime=minutes_of("index"),
    params:
        task=task_of("index"),
    script:
        "../scripts/job.py"
