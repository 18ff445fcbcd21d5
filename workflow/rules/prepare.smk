rule download:
    """Fetch a file that a study asks for, once."""
    input:
        inputs_of("download"),
    output:
        f"{DOWNLOADS}/{{name}}",
    log:
        f"{DOWNLOADS}/logs/{{name}}.log",
    benchmark:
        f"{DOWNLOADS}/benchmarks/{{name}}.tsv"
    priority: priority_of("download")
    localrule: True
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory_of("download"),
        runtime=minutes_of("download"),
    params:
        task=untracked_task_of("download"),
    script:
        "../scripts/job.py"


rule read:
    """Put the raw files on the study's calendar."""
    input:
        inputs_of("read"),
    output:
        f"{STUDY}/work/{{name}}.inputs",
    log:
        f"{STUDY}/logs/read.{{name}}.log",
    benchmark:
        f"{STUDY}/benchmarks/read.{{name}}.tsv"
    priority: priority_of("read")
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory_of("read"),
        runtime=minutes_of("read"),
    params:
        task=untracked_task_of("read"),
    script:
        "../scripts/job.py"


rule aggregate:
    """Choose the typical days."""
    input:
        inputs_of("aggregate"),
    output:
        f"{STUDY}/work/{{name}}.days",
    log:
        f"{STUDY}/logs/aggregate.{{name}}.log",
    benchmark:
        f"{STUDY}/benchmarks/aggregate.{{name}}.tsv"
    priority: priority_of("aggregate")
    conda:
        "../../environment.yml"
    resources:
        mem_mb=memory_of("aggregate"),
        runtime=minutes_of("aggregate"),
    params:
        task=untracked_task_of("aggregate"),
    script:
        "../scripts/job.py"
